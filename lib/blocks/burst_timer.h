// Gives every burst a time, without which a USRP starts H and V apart.
//
// It copies H and V, and adds tx_sob and tx_time to H, the only input whose tags gr-uhd reads.
// A stream with no tags is one burst. One that has fallen behind the clock is booked anew, as the
// radio would drop all the rest for being late.
#pragma once

#include "blocks/restartable.h"

#include <gnuradio/sync_block.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <mutex>
#include <optional>

namespace gr::pmod3d {

struct timed_radio {
    double sample_rate;
    /// The radio's clock, in seconds. It throws if the radio does not answer.
    std::function<double()> now;
    /// Is told of each start and stop.
    std::function<void(bool)> note_streaming;
};

class burst_timer : public restartable<gr::sync_block> {
public:
    explicit burst_timer(timed_radio radio);

    /// How long the radio needs for the samples that have passed; 0 if it does not answer.
    double seconds_left() const;
    /// Why it has ended the stream, or empty.
    std::string error() const;

    bool start() override;
    bool stop() override;
    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    using tag_iterator = std::vector<tag_t>::const_iterator;

    /// The samples up to a burst's end, or to the next one's start.
    struct stretch {
        uint64_t first, end;
        bool starts_burst = false, ends_burst = false;
        pmt::pmt_t own_time{};
    };

    void begin_stream() override;
    stretch read_stretch(uint64_t first, uint64_t end, tag_iterator tag) const;
    /// Tags the stretch, and returns how far it has got.
    uint64_t book(const stretch& next);
    void begin_burst(const stretch& next);
    void stamp(uint64_t offset, double seconds);
    double recent_time();
    std::optional<double> time_if_answered() const;

    const pmt::pmt_t d_start_key = pmt::mp("tx_sob"), d_end_key = pmt::mp("tx_eob"),
                     d_time_key = pmt::mp("tx_time");
    timed_radio d_radio;
    std::vector<tag_t> d_tags;
    bool d_in_burst = false, d_is_first_call = true;
    std::atomic<double> d_booked_until;
    double d_left_at_stop = 0;

    double d_clock = 0;
    std::optional<std::chrono::steady_clock::time_point> d_clock_read_at;

    mutable std::mutex d_mutex;
    std::string d_error;
};

} // namespace gr::pmod3d
