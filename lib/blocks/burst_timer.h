// Gives every burst a time, without which a USRP starts H and V apart.
//
// It copies H and V, and adds tx_sob and tx_time to H, the only input whose tags gr-uhd reads.
// A stream with no tags is one burst. One that has fallen behind the clock is booked anew, as the
// radio would drop all the rest for being late. Each burst gets a lead-in of silence, in which the
// amplifier and the antenna switch settle. It also gets a tail of silence, as the radio stops its
// filters at tx_eob and does not empty them.
#pragma once

#include "blocks/radio_clock.h"
#include "blocks/scheduler/restartable.h"
#include "dsp/dual_samples.h"

#include <gnuradio/block.h>

#include <atomic>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>

namespace gr::pmod3d {

/// How far ahead of the radio's clock a burst is booked.
inline constexpr double usual_lead_seconds = 0.1;

struct timed_radio {
    double sample_rate;
    /// The radio's clock, in seconds. It throws if the radio does not answer.
    std::function<double()> now;
    /// Is told of each start and stop.
    std::function<void(bool)> note_streaming;
};

class burst_timer : public restartable<gr::block> {
public:
    /// With less than the usual lead it holds samples back, which would otherwise fill the
    /// radio's buffers and wait there.
    burst_timer(timed_radio radio, double lead_in_seconds, double lead_seconds);

    /// How long the radio needs for the samples that have passed; 0 if it does not answer.
    double seconds_left() const;
    /// How many of the first `samples` of its output are no lead-in or tail.
    uint64_t signal_samples_in(uint64_t samples) const;
    /// How many values of I or Q have been beyond the radio's full scale.
    uint64_t clipped() const { return d_clipped; }
    /// Why it has ended the stream, or empty.
    std::string error() const;

    bool start() override;
    bool stop() override;
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override;

private:
    using tag_iterator = std::vector<tag_t>::const_iterator;

    /// The input's samples up to a burst's end, or to the next one's start, and their tags.
    struct run {
        uint64_t first, end;
        tag_iterator tags;
        bool starts_burst = false, ends_burst = false;
        pmt::pmt_t own_time{};
    };

    struct silence {
        /// In the output.
        uint64_t first, count;
        /// Of all the earlier ones.
        uint64_t samples_before;
    };

    void begin_stream() override;
    run read_run(uint64_t first, uint64_t end) const;
    // In these, `offset` is where the output has come to.
    void begin_burst(const run& next, uint64_t offset);
    /// Tags the run, and returns how many of its samples go out now.
    int pass(const run& next, uint64_t offset);
    void begin_tail(uint64_t offset);
    /// Writes as much of the lead-in or the tail as fits, and returns how much.
    int write_silence(gr_vector_void_star& out, int first, int room);
    void note_silence(uint64_t offset);
    void look_for_clipping(dual_view samples, int count);
    void check_sender() const;
    /// Whether the tag goes before the lead-in if it is on a burst's first sample.
    bool opens_burst(const tag_t& tag) const { return !pmt::eq(tag.key, d_end_key); }
    /// Gives the sample at `offset` the time `seconds` + `more`.
    void stamp(uint64_t offset, double seconds, double more = 0);
    /// How many of the samples may pass now.
    int timely_part(int samples);
    /// The radio's time, for when the estimate says that it may matter.
    double recent_time();
    std::optional<double> time_if_answered() const;

    const pmt::pmt_t d_start_key = pmt::mp("tx_sob"), d_end_key = pmt::mp("tx_eob"),
                     d_time_key = pmt::mp("tx_time");
    timed_radio d_radio;
    int64_t d_lead_in_samples;
    double d_lead_seconds;
    std::vector<tag_t> d_tags;
    /// The burst that the next input sample starts has been begun.
    bool d_is_begun = false;
    /// The silence that is to come, and whether it ends the burst.
    int64_t d_silence_left = 0;
    bool d_is_in_tail = false;
    bool d_in_burst = false, d_is_first_call = true, d_has_own_time = false;
    std::atomic<double> d_booked_until;
    double d_left_at_stop = 0;

    radio_clock d_clock;
    std::atomic<uint64_t> d_clipped = 0;

    mutable std::mutex d_mutex;
    std::string d_error;
    /// Those that the radio may not have taken yet, and one more.
    std::deque<silence> d_silences;
};

} // namespace gr::pmod3d
