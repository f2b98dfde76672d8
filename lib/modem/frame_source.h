// From the input as it comes to frames that are ready to decode.
//
// A sound signal goes straight from the tuner to the finder. When frames fail, or none come, the
// scout looks at the samples since the last good one. If it finds a correction, the finder goes
// back over those samples with it, so what the fault had hidden still arrives. All of this happens
// at fixed places in the stream, so how that is cut makes no difference.
//
// For a taker with several threads, all of that lags behind the input, and a forerunner announces
// the frames that lie between. The lag makes no difference either.
#pragma once

#include "input/band.h"
#include "modem/forerunner.h"
#include "modem/scout.h"

#include <gnuradio/pmod3d/corrections.h>

#include <deque>

namespace gr::pmod3d {

struct source_settings {
    double symbol_rate = 1, sample_rate = 2;
    /// Where the signal lies in the band. Without it, the band is searched.
    std::optional<double> offset_hz = 0.0;
    /// The custom ones that frames may use.
    std::vector<constellation::sptr> constellations{};
};

struct frame_verdict {
    bool crc_ok;
    double snr_db;
    /// The sample up to which the frame was surely there.
    int64_t present_until;
};

class frame_taker {
public:
    virtual ~frame_taker() = default;

    /// This very frame will probably come to take().
    virtual void expect(const shared_frame& /*frame*/) {}
    /// Nothing if it skips the frame.
    virtual std::optional<frame_verdict> take(const found_frame& found) = 0;
    /// The frames from this sample on will come again. None of them had a good CRC. What was
    /// expected is no longer.
    virtual void go_back(int64_t /*sample*/) {}
};

class frame_source {
public:
    /// Takers are told to expect up to about `frames_ahead` frames.
    explicit frame_source(const source_settings& settings, size_t frames_ahead = 0);

    /// With frames ahead, the work on the latest samples may be left for later.
    void process(dual_view samples, size_t count, frame_taker& taker);
    bool has_work_left() const { return !d_steps.empty(); }
    /// Does a small part of it.
    void work(frame_taker& taker);
    /// Decides now what it would have waited to decide. The stream may go on.
    void conclude(frame_taker& taker);
    /// Ends the stream, lets out frames that were cut short, and makes ready for another.
    void finish(frame_taker& taker);
    /// Makes ready for another stream. The counts go on.
    void restart();

    const frame_counts& counts() const { return d_finder.counts(); }
    /// As of the latest packet, or of now if the stream has had none. It outlasts the stream.
    const input_corrections& corrected() const { return d_report; }
    /// No frame before this sample will come again.
    int64_t settled_until() const { return d_checkpoints.front().position; }

private:
    /// A place to which the finder can go back.
    struct checkpoint {
        int64_t position;
        frame_counts counts;
    };

    /// Samples that are in the band, and that the finder has yet to be shown.
    struct step {
        int64_t end;
        bool ends_piece;
    };

    void append(dual_view samples, size_t count);
    bool must_work() const;
    void run_ahead(frame_taker& taker);
    shared_frame frame_at(const frame_place& place, frame_taker& taker);
    double tuned_hz() const;
    void take_frames(frame_taker& taker, bool has_ended = false);
    bool uncovers_frames_before(const found_frame& found);
    void note(const found_frame& found, const frame_verdict& verdict);
    void note_skipped(const frame_place& place);
    void look_around(frame_taker& taker, bool is_last_chance);
    void scout_if_due(frame_taker& taker, bool is_last_chance);
    void replay_new_band(frame_taker& taker);
    bool is_troubled(bool is_last_chance) const;
    lag_search next_lag_search(bool is_last_chance);
    bool find_corrections(bool is_last_chance);
    void go_back(frame_taker& taker);
    void release_samples();
    void update_report();
    sample_window input() const;
    const sample_buffer& buffer() const;
    sample_window samples() const { return buffer().window().until(d_stream.horizon); }

    source_settings d_settings;
    double d_samples_per_symbol;
    size_t d_frames_ahead;
    frame_finder d_finder;
    forerunner d_forerunner;
    scout d_scout;
    input_corrections d_report;

    struct stream_state {
        uint64_t input_samples = 0;
        corrections in_use{};
        int64_t last_look = 0, look_interval = 0;
        /// Since the last look.
        std::optional<failed_frame> failure{};
        uint64_t headers_failed_at_look = 0;
        bool had_packet = false;
        bool has_ever_had_packet = false;
        /// The first since the last packet. From there, lags are tried at ever longer intervals.
        std::optional<int64_t> first_failure{};
        int64_t next_lag_search = 0;
        /// The gaps between frames were searched up to here.
        int64_t searched_until = 0;
        /// To all but the forerunner, the samples from here on have not yet come.
        int64_t horizon = 0;
        int early_looks = 0;
        bool is_report_stale = false;
    };

    stream_state d_stream;
    std::optional<band> d_band;
    std::optional<corrector> d_corrector;
    std::deque<checkpoint> d_checkpoints;
    std::deque<step> d_steps;
};

} // namespace gr::pmod3d
