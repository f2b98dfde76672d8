#include "link/link_receiver.h"

#include "link/pulse.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

/// Samples kept before the search position. At the start they are silence, so that a frame
/// needs no lead-in.
constexpr int64_t history = 128;
/// Input is taken in pieces that stay in the cache.
constexpr size_t piece = 4096;

bool is_cascade(const std::string& kind) {
    if (kind != "joint" && kind != "cascade")
        throw std::invalid_argument("the receiver must be 'joint' or 'cascade', not '" + kind +
                                    "'");
    return kind == "cascade";
}

} // namespace

link_receiver::link_receiver(double symbol_rate, double sample_rate, const std::string& kind)
    : d_symbol_rate(symbol_rate), d_step(samples_per_symbol(symbol_rate, sample_rate) / 2),
      d_demodulator(is_cascade(kind)) {
    if (d_step != 1)
        d_resamplers.assign(2, resampler(d_step));
    restart();
}

void link_receiver::restart() {
    d_next = -history / 4;
    d_begin = d_next - history;
    d_end = 0;
    d_buffer.clear();
    d_buffer.resize(-d_begin);
    d_hint.reset();
    d_lock.reset();
    d_last_bad_header = -INFINITY;
    for (resampler& branch : d_resamplers)
        branch.reset();
}

void link_receiver::process(const cfloat* h, const cfloat* v, size_t count,
                            std::vector<received_frame>& out) {
    for (size_t first = 0; first < count; first += piece) {
        append(h + first, v + first, std::min(piece, count - first));
        advance(false, out);
    }
}

void link_receiver::finish(std::vector<received_frame>& out) {
    // Enough to bring a preamble at the very end into the search.
    const std::vector<cfloat> silence(size_t(64 * d_step));
    append(silence.data(), silence.data(), silence.size());
    advance(true, out);
    restart();
}

void link_receiver::append(const cfloat* h, const cfloat* v, size_t count) {
    const int64_t spent = std::min(d_next - history, d_end) - d_begin;
    if (spent > 0 && 2 * spent >= d_end - d_begin) { // so that each sample moves about once
        for (std::vector<cfloat>* kept : {&d_buffer.h, &d_buffer.v})
            std::copy(kept->begin() + spent, kept->begin() + (d_end - d_begin), kept->begin());
        d_begin += spent;
    }
    // The buffer never shrinks: growing it again would write every sample twice.
    const auto filled = size_t(d_end - d_begin);
    d_buffer.resize(std::max(d_buffer.size(), filled + count + 1));
    size_t added = count;
    for (int branch = 0; branch < 2; ++branch) {
        cfloat* to = (branch ? d_buffer.v : d_buffer.h).data() + filled;
        copy_usable(branch ? v : h, count, to);
        if (!d_resamplers.empty()) {
            d_resamplers[branch].push(to, count);
            added = std::min(d_resamplers[branch].available(), count + 1);
            d_resamplers[branch].pull(added, to);
        }
    }
    d_end += int64_t(added);
}

void link_receiver::advance(bool ended, std::vector<received_frame>& out) {
    const sample_window samples{d_buffer.h.data(), d_buffer.v.data(), d_begin, d_end};
    while (true) {
        if (d_lock) {
            if (!ended && samples.end < d_frame_end)
                return;
            read_payload(samples.until(d_frame_end), *d_lock, out);
            d_lock.reset();
        } else if (d_hint) {
            const int64_t end = d_hint->position + acquisition::samples_needed;
            if (!ended && samples.end < end)
                return;
            read_header(samples.until(end), *d_hint);
            d_hint.reset();
        } else {
            d_hint = search_preamble(samples, d_next);
            if (!d_hint)
                return;
        }
    }
}

void link_receiver::read_header(const sample_window& samples, const preamble_hint& hint) {
    std::optional<frame_lock> lock = d_acquisition.confirm(samples, hint);
    if (!lock)
        return;
    const std::optional<uint32_t> word = d_acquisition.read_header(samples, *lock, d_training);
    // A strong preamble's sidelobes are found too, and are no frames of their own.
    const bool counted = lock->start - d_last_bad_header < 4 * preamble_symbols;
    if (!word) {
        if (!counted)
            ++d_counts.headers_failed, d_last_bad_header = lock->start;
        return;
    }
    if (counted)
        --d_counts.headers_failed, d_last_bad_header = -INFINITY;
    if (const std::optional<frame_format> format = frame_format::from_word(*word)) {
        d_frame_end = int64_t(lock->start) + d_demodulator.prepare(*format, d_training);
        d_lock = lock;
    } else {
        ++d_counts.frames_unknown;
        d_next = int64_t(lock->start) + 2 * preamble_symbols;
    }
}

void link_receiver::read_payload(const sample_window& samples, const frame_lock& lock,
                                 std::vector<received_frame>& out) {
    received_frame frame = d_demodulator.demodulate(samples, lock);
    ++(frame.crc_ok ? d_counts.frames_ok : d_counts.frames_failed);
    // Not behind the header, which can be read with half of it dropped.
    d_next = int64_t(lock.start) + 2 * preamble_symbols;
    if (frame.crc_ok)
        d_next =
            std::max(d_next, int64_t(lock.start + 2 * (1 + frame.clock_error) *
                                                      double(d_demodulator.symbols_present())));
    frame.position *= d_step;
    frame.frequency *= d_symbol_rate / (2 * pi);
    out.push_back(std::move(frame));
}

} // namespace gr::pmod3d
