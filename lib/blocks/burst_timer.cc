#include "blocks/burst_timer.h"

#include "blocks/messages.h"
#include "blocks/stream_support.h"
#include "blocks/wide_buffers.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// How far ahead of the radio's clock a burst is booked.
constexpr double lead_seconds = 0.1;
/// The radio must empty its filters between two bursts.
constexpr double gap_samples = 100, gap_seconds = 100e-6;
/// gr-uhd resumes a burst that a lock() cut this long after the unlock().
constexpr double restart_seconds = 0.15;
/// Reading the clock takes a round trip to the radio.
constexpr std::chrono::milliseconds clock_age(10);

double seconds_of(const pmt::pmt_t& value) {
    const pmt::pmt_t time = read_time(value, "tx_time");
    return double(pmt::to_uint64(pmt::tuple_ref(time, 0))) +
           pmt::to_double(pmt::tuple_ref(time, 1));
}

} // namespace

burst_timer::burst_timer(timed_radio radio)
    : restartable("burst_timer", complex_ports(2), complex_ports(2)), d_radio(std::move(radio)),
      d_booked_until(-INFINITY) {
    set_tag_propagation_policy(TPP_ONE_TO_ONE);
    // With less room than the lead, queued bursts could not follow each other closely.
    const auto room = long(2 * lead_seconds * d_radio.sample_rate);
    for (int port = 0; port < branches; ++port)
        set_min_output_buffer(port, std::max(room, wide_buffer_items));
}

std::optional<double> burst_timer::time_if_answered() const {
    try {
        return d_radio.now();
    } catch (const std::exception&) {
        return std::nullopt;
    }
}

double burst_timer::seconds_left() const {
    const std::optional<double> now = time_if_answered();
    return now ? std::max(d_booked_until - *now, 0.0) : 0;
}

std::string burst_timer::error() const {
    const std::lock_guard lock(d_mutex);
    return d_error;
}

bool burst_timer::start() {
    keep_outputs_wide(*this);
    d_radio.note_streaming(true);
    d_is_first_call = true;
    d_clock_read_at.reset();
    restartable::start();
    // New bursts must stay behind those that waited through a lock().
    if (const std::optional<double> now = d_left_at_stop > 0 ? time_if_answered() : std::nullopt)
        d_booked_until = *now + restart_seconds + d_left_at_stop;
    return true;
}

void burst_timer::begin_stream() {
    d_in_burst = false;
    d_booked_until = -INFINITY;
    d_left_at_stop = 0;
}

bool burst_timer::stop() {
    d_radio.note_streaming(false);
    d_left_at_stop = seconds_left();
    return true;
}

double burst_timer::recent_time() {
    if (!d_clock_read_at || std::chrono::steady_clock::now() > *d_clock_read_at + clock_age) {
        d_clock = d_radio.now();
        d_clock_read_at = std::chrono::steady_clock::now();
    }
    return d_clock;
}

int burst_timer::work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) {
    const uint64_t end = nitems_read(0) + count;
    get_tags_in_window(d_tags, 0, 0, count);
    try {
        auto tag = d_tags.cbegin();
        for (uint64_t next = nitems_read(0); next < end;) {
            tag =
                std::find_if(tag, d_tags.cend(), [&](const tag_t& t) { return t.offset >= next; });
            const uint64_t first = std::exchange(next, book(read_stretch(next, end, tag)));
            d_booked_until = d_booked_until + double(next - first) / d_radio.sample_rate;
        }
    } catch (const std::exception& error) {
        d_logger->error("{:s}", error.what());
        const std::lock_guard lock(d_mutex);
        d_error = error.what();
        return WORK_DONE;
    }
    for (int port = 0; port < branches; ++port)
        std::copy_n(dual_input(in).branch(port), count, static_cast<cfloat*>(out[port]));
    return count;
}

burst_timer::stretch burst_timer::read_stretch(uint64_t first, uint64_t end,
                                               tag_iterator tag) const {
    stretch found{first, end};
    for (; tag != d_tags.end() && tag->offset < found.end; ++tag) {
        if (pmt::eq(tag->key, d_start_key) && tag->offset > first) {
            found.end = tag->offset;
            found.ends_burst = false;
        } else if (pmt::eq(tag->key, d_start_key)) {
            found.starts_burst = true;
        } else if (pmt::eq(tag->key, d_end_key)) {
            found.end = tag->offset + 1;
            found.ends_burst = true;
        } else if (pmt::eq(tag->key, d_time_key) && tag->offset == first) {
            found.own_time = tag->value;
        }
    }
    return found;
}

uint64_t burst_timer::book(const stretch& next) {
    const bool is_one_sample = next.end == next.first + 1;
    if (!d_in_burst || next.starts_burst) {
        begin_burst(next);
        // UHD gives the first packet the flags of gr-uhd's empty opening call, and so would lose
        // the end of a burst that fits in it. A second time splits that packet.
        if (std::exchange(d_is_first_call, false) && !is_one_sample)
            stamp(next.first + 1, d_booked_until + 1 / d_radio.sample_rate);
    } else if (d_booked_until < recent_time() && !(is_one_sample && next.ends_burst)) {
        add_item_tag(0, next.first, d_end_key, pmt::PMT_T);
        d_in_burst = false;
        return next.first + 1;
    }
    d_in_burst = !next.ends_burst;
    return next.end;
}

void burst_timer::begin_burst(const stretch& next) {
    if (!next.starts_burst)
        add_item_tag(0, next.first, d_start_key, pmt::PMT_T);
    if (next.own_time) {
        d_booked_until = seconds_of(next.own_time);
        return;
    }
    const double gap = std::max(gap_samples / d_radio.sample_rate, gap_seconds);
    d_booked_until = std::max(d_booked_until + gap, recent_time() + lead_seconds);
    stamp(next.first, d_booked_until);
}

void burst_timer::stamp(uint64_t offset, double seconds) {
    add_item_tag(0, offset, d_time_key, read_time(pmt::from_double(seconds), "the radio's time"));
}

} // namespace gr::pmod3d
