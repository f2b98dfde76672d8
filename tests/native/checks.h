#pragma once

#include "modem/frame_modulator.h"
#include "receive/link_receiver.h"
#include "receive/symbol_receiver.h"

#include <cmath>
#include <cstdio>
#include <cstdlib>

namespace gr::pmod3d {

inline void require(bool holds, const char* what) {
    if (!holds) {
        std::fprintf(stderr, "failed: %s\n", what);
        std::abort();
    }
}

/// Receives `samples` and then a clean frame. Only `sent` may pass its CRC before that one.
inline void check_reception(const dual_samples& samples, const std::vector<uint8_t>& sent,
                            double sample_rate, const char* demodulator) {
    const std::vector<uint8_t> last = {'l', 'a', 's', 't'};
    frame_format format;
    format.length = last.size();
    frame_modulator modulator(1, sample_rate);
    const dual_samples clean = modulator.modulate(format, last.data());
    const std::vector<cfloat> gap(size_t(16 * sample_rate));

    link_receiver receiver({1, sample_rate}, demodulator);
    receiver.keep_symbols(64);
    receiver.process(samples, samples.size());
    receiver.process({gap.data(), gap.data()}, gap.size());
    receiver.process(clean, clean.size());
    receiver.finish();
    const std::vector<received_frame> frames = receiver.take_frames();
    for (const received_frame& frame : frames) {
        require(!frame.crc_ok || frame.packet == sent || frame.packet == last, "no wrong packet");
        for (const auto& [name, value] : frame.named_metrics())
            require(std::isfinite(value), name);
    }
    const auto is_last = [&](const received_frame& f) { return f.crc_ok && f.packet == last; };
    require(std::count_if(frames.begin(), frames.end(), is_last) == 1,
            "the next whole frame is received, once");
}

/// Likewise for symbols. Whatever comes out before the clean frame must be finite.
inline void check_synchronization(const dual_samples& samples, double sample_rate) {
    const stream_segment last{800, 8};
    dual_samples symbols{std::vector<cfloat>(last.count, 1), std::vector<cfloat>(last.count)};
    frame_modulator modulator(1, sample_rate);
    modulator.begin_symbols({}, last, symbols);
    dual_samples clean;
    const auto gap = size_t(16 * sample_rate);
    clean.resize(gap + modulator.samples_left());
    modulator.pull(clean.size() - gap, &clean.h[gap], &clean.v[gap]);

    symbol_receiver receiver({1, sample_rate}, 1);
    receiver.process(samples, samples.size());
    receiver.process(clean, clean.size());
    receiver.finish();
    bool has_last = false;
    while (const std::optional<received_segment> frame = receiver.next_segment()) {
        for (size_t n = 0; n < frame->symbols.size(); ++n)
            require(std::isfinite(energy(frame->symbols.at(n))), "symbols are finite");
        require(std::isfinite(energy(frame->metrics.noise_covariance)), "the covariance is finite");
        has_last = frame->segment.index == last.index && !frame->is_missed();
    }
    require(has_last, "the next whole frame of symbols is received");
}

} // namespace gr::pmod3d
