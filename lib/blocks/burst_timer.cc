#include "blocks/burst_timer.h"

#include "blocks/messages.h"
#include "blocks/scheduler/ports.h"
#include "blocks/scheduler/wide_buffers.h"
#include "blocks/sender_mark.h"
#include "blocks/stream_support.h"

#include <cmath>
#include <thread>

namespace gr::pmod3d {
namespace {

/// With a short lead, samples are passed on at most this much earlier than the lead requires.
constexpr double slack_seconds = 0.015;
/// The least gap between two bursts, in which the radio empties its filters.
constexpr double gap_samples = 100, gap_seconds = 100e-6;
/// The silence that ends a burst. A radio's half-band filters hold back up to 20 samples.
constexpr int64_t tail_samples = 32;
/// If a lock() cuts a burst, gr-uhd resumes the burst this long after the unlock().
constexpr double restart_seconds = 0.15;
/// A reading of the radio's clock is reused for this fraction of the lead, since each reading takes
/// a round trip to the radio.
constexpr double clock_age_in_leads = 0.1;

/// Returns a tx_time as whole seconds and a fraction. One double that counts seconds from 1970
/// cannot resolve single samples.
std::pair<double, double> seconds_and_fraction(const pmt::pmt_t& value) {
    const pmt::pmt_t time = read_time(value, "tx_time");
    return {pmt::to_uint64(pmt::tuple_ref(time, 0)), pmt::to_double(pmt::tuple_ref(time, 1))};
}

} // namespace

burst_timer::burst_timer(timed_radio radio, double lead_in_seconds, double lead_seconds)
    : restartable("burst_timer", complex_ports(2), complex_ports(2)), d_radio(std::move(radio)),
      d_lead_in_samples(std::llround(lead_in_seconds * d_radio.sample_rate)),
      d_lead_seconds(lead_seconds), d_booked_until(-INFINITY), d_clock(d_radio.now) {
    set_tag_propagation_policy(TPP_DONT);
    // Users see this block only as a part of usrp_sink, so it logs under that name.
    d_logger = std::make_shared<gr::logger>("usrp_sink");
    // If the output buffers held less than the lead, queued bursts could not follow each other
    // closely.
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
    d_clock.forget();
    check_sender();
    {
        // The scheduler's item counts restart at 0, so the recorded offsets are no longer valid.
        const std::lock_guard lock(d_mutex);
        d_silences.clear();
    }
    restartable::start();
    // New bursts must be scheduled after the bursts that waited through a lock().
    if (const std::optional<double> now = d_left_at_stop > 0 ? time_if_answered() : std::nullopt)
        d_booked_until = *now + restart_seconds + d_left_at_stop;
    return true;
}

void burst_timer::begin_stream() {
    d_in_burst = false;
    d_is_begun = false;
    d_silence_left = 0;
    d_is_in_tail = false;
    d_booked_until = -INFINITY;
    d_left_at_stop = 0;
}

bool burst_timer::stop() {
    d_radio.note_streaming(false);
    d_left_at_stop = seconds_left();
    return true;
}

int burst_timer::timely_part(int samples) {
    if (d_lead_seconds >= usual_lead_seconds || d_has_own_time)
        return samples;
    const double ahead = std::max(d_booked_until - d_clock.estimate(), 0.0);
    const double room = (d_lead_seconds + slack_seconds - ahead) * d_radio.sample_rate;
    if (room < 1)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return int(std::clamp<double>(room, 0, samples));
}

double burst_timer::recent_time() {
    return d_clock.read_within(clock_age_in_leads * d_lead_seconds);
}

void burst_timer::check_sender() const {
    const std::optional<sender_rates> sender = sender_before(*this);
    if (sender && std::abs(sender->sample_rate / d_radio.sample_rate - 1) > 1e-4)
        d_logger->warn("the USRP sends {:.9g} samples/s, but its input is made for {:.9g}, so the "
                       "symbol rate on the air is {:.9g} and not {:.9g}",
                       d_radio.sample_rate, sender->sample_rate,
                       sender->symbol_rate * d_radio.sample_rate / sender->sample_rate,
                       sender->symbol_rate);
}

void burst_timer::forecast(int /*noutput_items*/, gr_vector_int& required) {
    const bool has_tail = d_is_in_tail || (d_in_burst && input_ends_within(*this, 0));
    std::fill(required.begin(), required.end(), has_tail ? 0 : 1);
}

int burst_timer::general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                              gr_vector_void_star& out) {
    int consumed = 0, produced = 0;
    try {
        const int offered = timely_part(std::min({available[0], available[1], room}));
        get_tags_in_window(d_tags, 0, 0, offered);
        if (d_in_burst && !d_is_begun && input_ends_within(*this, 0))
            begin_tail(nitems_written(0));
        while ((consumed < offered || d_is_in_tail) && produced < room) {
            if (d_silence_left > 0) {
                produced += write_silence(out, produced, room);
                continue;
            }
            const uint64_t first = nitems_read(0) + consumed, offset = nitems_written(0) + produced;
            const run next = read_run(first, first + std::min(offered - consumed, room - produced));
            if (!d_is_begun && (!d_in_burst || next.starts_burst)) {
                begin_burst(next, offset);
                continue;
            }
            const int copied = pass(next, offset);
            const dual_view samples = dual_input(in) + consumed;
            for (int port = 0; port < branches; ++port)
                std::copy_n(samples.branch(port), copied,
                            static_cast<cfloat*>(out[port]) + produced);
            look_for_clipping(samples, copied);
            consumed += copied;
            produced += copied;
            d_booked_until = d_booked_until + copied / d_radio.sample_rate;
        }
    } catch (const std::exception& error) {
        d_logger->error("{:s}", error.what());
        const std::lock_guard lock(d_mutex);
        d_error = error.what();
        return WORK_DONE;
    }
    consume_each(consumed);
    return produced;
}

void burst_timer::begin_tail(uint64_t offset) {
    d_in_burst = false;
    d_is_in_tail = true;
    d_silence_left = tail_samples;
    note_silence(offset);
}

int burst_timer::write_silence(gr_vector_void_star& out, int first, int room) {
    const int count = int(std::min<int64_t>(d_silence_left, room - first));
    for (int port = 0; port < branches; ++port)
        std::fill_n(static_cast<cfloat*>(out[port]) + first, count, 0);
    d_booked_until = d_booked_until + count / d_radio.sample_rate;
    d_silence_left -= count;
    if (d_silence_left == 0 && std::exchange(d_is_in_tail, false))
        add_item_tag(0, nitems_written(0) + first + count - 1, d_end_key, pmt::PMT_T);
    return count;
}

void burst_timer::look_for_clipping(dual_view samples, int count) {
    int beyond = 0;
    for (int branch = 0; branch < branches; ++branch) {
        const auto* values = reinterpret_cast<const float*>(samples.branch(branch));
        for (int i = 0; i < 2 * count; ++i)
            beyond += std::abs(values[i]) > 1 ? 1 : 0;
    }
    if (beyond > 0 && d_clipped.fetch_add(beyond) == 0)
        d_logger->warn("samples pass the USRP's full scale of 1. The radio clips them, which "
                       "distorts the signal and spreads it into the neighbouring channels. Keep I "
                       "and Q under 0.7, and raise the power with the radio's gain");
}

burst_timer::run burst_timer::read_run(uint64_t first, uint64_t end) const {
    const auto is_past = [&](const tag_t& tag) { return tag.offset < first; };
    run found{first, end, std::partition_point(d_tags.begin(), d_tags.end(), is_past)};
    for (auto tag = found.tags; tag != d_tags.end() && tag->offset < found.end; ++tag) {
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

void burst_timer::begin_burst(const run& next, uint64_t offset) {
    const double rate = d_radio.sample_rate;
    const double earliest = d_booked_until + std::max(gap_samples / rate, gap_seconds);
    const auto soonest = [&] {
        // If the previous burst ends more than half a lead from now, this burst can follow it
        // directly. The radio's exact time is then not needed.
        return earliest > d_clock.estimate() + d_lead_seconds / 2
                   ? earliest
                   : std::max(earliest, recent_time() + d_lead_seconds);
    };
    const auto [seconds, fraction] =
        next.own_time ? seconds_and_fraction(next.own_time) : std::pair(soonest(), 0.0);
    d_silence_left = d_lead_in_samples;
    double start = fraction;
    if (next.own_time) {
        // The signal must start at its own tx_time, so the lead-in is shortened to the gap before
        // it.
        const double room = (seconds + fraction - std::max(earliest, 0.0)) * rate;
        d_silence_left = int64_t(std::clamp(room, 0.0, double(d_lead_in_samples)));
        start -= double(d_silence_left) / rate;
    }
    d_booked_until = seconds + start;
    d_is_begun = true;
    d_has_own_time = next.own_time != nullptr;
    note_silence(offset);

    add_item_tag(0, offset, d_start_key, pmt::PMT_T);
    stamp(offset, seconds, start);
    for (auto tag = next.tags; tag != d_tags.end() && tag->offset == next.first; ++tag)
        if (opens_burst(*tag) && !pmt::eq(tag->key, d_start_key) && !pmt::eq(tag->key, d_time_key))
            add_item_tag(0, offset, tag->key, tag->value);
    // gr-uhd opens the stream with an empty send call, and UHD gives that call's flags to the first
    // packet. A burst that fits in that packet would lose its end flag. A second tx_time tag, one
    // sample later, splits the packet.
    if (std::exchange(d_is_first_call, false))
        stamp(offset + 1, seconds, start + 1 / rate);
}

int burst_timer::pass(const run& next, uint64_t offset) {
    const bool is_start = std::exchange(d_is_begun, false);
    const bool ends_at_once = next.ends_burst && next.end == next.first + 1;
    const bool is_late = !is_start && !ends_at_once && d_booked_until < d_clock.estimate() &&
                         d_booked_until < recent_time();
    const uint64_t end = is_late ? next.first + 1 : next.end;
    if (is_late)
        add_item_tag(0, offset, d_end_key, pmt::PMT_T);
    for (auto tag = next.tags; tag != d_tags.end() && tag->offset < end; ++tag)
        if (!pmt::eq(tag->key, d_end_key) && (!is_start || tag->offset > next.first))
            add_item_tag(0, offset + (tag->offset - next.first), tag->key, tag->value);
    d_in_burst = !is_late;
    if (next.ends_burst && !is_late)
        begin_tail(offset + (end - next.first));
    return int(end - next.first);
}

void burst_timer::note_silence(uint64_t offset) {
    const uint64_t buffered = output_capacity(*this, 0);
    const std::lock_guard lock(d_mutex);
    const silence last = d_silences.empty() ? silence{} : d_silences.back();
    d_silences.push_back({offset, uint64_t(d_silence_left), last.samples_before + last.count});
    while (d_silences.size() > 1 && d_silences[1].first + 2 * buffered < offset)
        d_silences.pop_front();
}

uint64_t burst_timer::signal_samples_in(uint64_t samples) const {
    const std::lock_guard lock(d_mutex);
    const auto has_begun = [&](const silence& each) { return each.first <= samples; };
    const auto later = std::partition_point(d_silences.begin(), d_silences.end(), has_begun);
    if (later == d_silences.begin())
        return samples;
    const silence& last = *std::prev(later);
    return samples - last.samples_before - std::min(samples - last.first, last.count);
}

void burst_timer::stamp(uint64_t offset, double seconds, double more) {
    const double whole = std::floor(seconds);
    const double rest = seconds - whole + more, carry = std::floor(rest);
    const pmt::pmt_t time = pmt::make_tuple(
        pmt::from_uint64(uint64_t(std::max(whole + carry, 0.0))), pmt::from_double(rest - carry));
    add_item_tag(0, offset, d_time_key, time);
}

} // namespace gr::pmod3d
