// A block inside usrp_sink that gives every burst a start time. Without one, a USRP starts H and V
// at different instants.
//
// The block copies H and V, and adds the tags tx_sob and tx_time to H, because gr-uhd reads tags
// only on that input. A stream with no tags is one burst. If a burst falls behind the radio's
// clock, its remainder is scheduled as a new burst, since the radio would drop it as late.
//
// Each burst gets a lead-in of silence, in which the amplifier and the antenna switch settle. It
// also gets a tail of silence, because at tx_eob the radio stops its filters without emptying them.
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

/// The default lead: how far ahead of the radio's clock a burst is scheduled.
inline constexpr double usual_lead_seconds = 0.1;

struct timed_radio {
    double sample_rate;
    /// Returns the radio's time in seconds. Throws if the radio does not answer.
    std::function<double()> now;
    /// Called with true when the stream starts, and with false when it stops.
    std::function<void(bool)> note_streaming;
};

class burst_timer : public restartable<gr::block> {
public:
    /// If `lead_seconds` is under the usual lead, the block holds samples back. They would
    /// otherwise fill the radio's buffers and wait there.
    burst_timer(timed_radio radio, double lead_in_seconds, double lead_seconds);

    /// The seconds that the radio needs to send the samples passed on so far, or 0 if the radio
    /// does not answer.
    double seconds_left() const;
    /// How many of the first `samples` output samples are signal, and not lead-in or tail.
    uint64_t signal_samples_in(uint64_t samples) const;
    /// How many values of I or Q have been beyond the radio's full scale.
    uint64_t clipped() const { return d_clipped; }
    /// The error that made the block end its stream, or an empty string.
    std::string error() const;

    bool start() override;
    bool stop() override;
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override;

private:
    using tag_iterator = std::vector<tag_t>::const_iterator;

    /// A range of input samples and their tags. It stops at a burst's end or at the next burst's
    /// start.
    struct run {
        uint64_t first, end;
        tag_iterator tags;
        bool starts_burst = false, ends_burst = false;
        pmt::pmt_t own_time{};
    };

    struct silence {
        /// The offset and the length of a lead-in or tail in the output, in samples.
        uint64_t first, count;
        /// The total length of all earlier lead-ins and tails.
        uint64_t samples_before;
    };

    void begin_stream() override;
    run read_run(uint64_t first, uint64_t end) const;
    // In the following methods, `offset` is the absolute position of the next output sample.
    void begin_burst(const run& next, uint64_t offset);
    /// Copies the run's tags to the output, and returns how many of its samples go out now.
    int pass(const run& next, uint64_t offset);
    void begin_tail(uint64_t offset);
    /// Writes as much of the lead-in or the tail as fits, and returns the number of samples.
    int write_silence(gr_vector_void_star& out, int first, int room);
    void note_silence(uint64_t offset);
    void look_for_clipping(dual_view samples, int count);
    void check_sender() const;
    /// Whether a tag on a burst's first sample moves to the start of the lead-in.
    bool opens_burst(const tag_t& tag) const { return !pmt::eq(tag.key, d_end_key); }
    /// Gives the sample at `offset` the time `seconds` + `more`.
    void stamp(uint64_t offset, double seconds, double more = 0);
    /// How many of `samples` may be passed on now, without running too far ahead of the radio.
    int timely_part(int samples);
    /// A recent reading of the radio's clock, for decisions where the estimate is not enough.
    double recent_time();
    std::optional<double> time_if_answered() const;

    const pmt::pmt_t d_start_key = pmt::mp("tx_sob"), d_end_key = pmt::mp("tx_eob"),
                     d_time_key = pmt::mp("tx_time");
    timed_radio d_radio;
    int64_t d_lead_in_samples;
    double d_lead_seconds;
    std::vector<tag_t> d_tags;
    /// True if begin_burst() has run for the burst that starts at the next input sample.
    bool d_is_begun = false;
    /// The samples of silence still to write, and whether they are a tail and not a lead-in.
    int64_t d_silence_left = 0;
    bool d_is_in_tail = false;
    bool d_in_burst = false, d_is_first_call = true, d_has_own_time = false;
    std::atomic<double> d_booked_until;
    double d_left_at_stop = 0;

    radio_clock d_clock;
    std::atomic<uint64_t> d_clipped = 0;

    mutable std::mutex d_mutex;
    std::string d_error;
    /// The lead-ins and tails that the radio may not have taken yet, and the one before them.
    std::deque<silence> d_silences;
};

} // namespace gr::pmod3d
