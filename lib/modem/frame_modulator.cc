#include "modem/frame_modulator.h"

#include "dsp/pulse.h"
#include "frame/header.h"

#include <algorithm>

namespace gr::pmod3d {

frame_modulator::frame_modulator(double symbol_rate, double sample_rate) {
    const double ratio = samples_per_symbol(symbol_rate, sample_rate);
    if (ratio != 2)
        d_resampler.emplace(2 / ratio);
    for (int k = 0; k <= 2 * pulse_reach; ++k)
        for (int half = 0; half < 2; ++half)
            d_taps[half].push_back(float(transmit_gain * pulse(pulse_reach - k + half / 2.0)));
}

const dual_samples& frame_modulator::modulate(const frame_format& format, const uint8_t* packet) {
    d_code.select(format);
    d_code.encode(packet);
    write_training(d_code.header(), d_symbols);
    d_code.write_symbols(d_symbols);
    const size_t duration = burst_symbols(d_code.layout());
    shape(d_symbols.h, duration, d_samples.h);
    shape(d_symbols.v, duration, d_samples.v);
    return d_samples;
}

const dual_samples& frame_modulator::modulate_pattern(const frame_format& format) {
    modulate(format, format.pattern->packet(format.length).data());
    const auto gain = float(std::pow(10, -format.pattern->attenuation_db() / 20));
    for (int branch = 0; branch < branches; ++branch)
        for (cfloat& sample : d_samples.branch(branch))
            sample *= gain;
    return d_samples;
}

size_t frame_modulator::burst_symbols(const frame_layout& layout) {
    // The silence pushes the frame through the receiver's filters, even if its clock is slower.
    constexpr size_t filter_delay = 10, symbols_a_slip = 2048;
    const size_t guard = filter_delay + layout.symbols() / symbols_a_slip;
    return layout.symbols() + 2 * pulse_reach + guard;
}

void frame_modulator::shape(const std::vector<cfloat>& symbols, size_t duration,
                            std::vector<cfloat>& out) {
    constexpr size_t lead = 2 * pulse_reach;
    d_padded.resize(lead + duration);
    const auto end_of_symbols = std::copy(symbols.begin(), symbols.end(), d_padded.begin() + lead);
    std::fill(end_of_symbols, d_padded.end(), 0);
    d_on_time.resize(duration);
    d_between.resize(duration);
    filter_real(d_taps[0].data(), lead + 1, d_padded.data(), duration, d_on_time.data());
    filter_real(d_taps[1].data(), lead + 1, d_padded.data(), duration, d_between.data());
    out.resize(2 * duration);
    interleave(d_on_time.data(), d_between.data(), duration, out.data());
    if (d_resampler) {
        d_resampler->reset();
        d_resampler->push(out.data(), out.size());
        d_resampler->flush();
        out.clear();
        d_resampler->pull_all(out);
    }
}

} // namespace gr::pmod3d
