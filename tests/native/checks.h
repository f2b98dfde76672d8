#pragma once

#include "modem/frame_modulator.h"
#include "receive/link_receiver.h"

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
    require(!frames.empty() && frames.back().crc_ok && frames.back().packet == last,
            "the next whole frame is received");
}

} // namespace gr::pmod3d
