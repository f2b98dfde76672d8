#include "modem/frame_modulator.h"

#include "dsp/copies.h"
#include "dsp/filters.h"
#include "frame/header_fields.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

void attenuate(double decibels, std::vector<cfloat>& samples) {
    const auto gain = float(std::pow(10, -decibels / 20));
    for (cfloat& sample : samples)
        sample *= gain;
}

} // namespace

frame_modulator::frame_modulator(double symbol_rate, double sample_rate, double roll_off)
    : d_pulse(roll_off) {
    const double ratio = samples_per_symbol(symbol_rate, sample_rate);
    if (ratio != 2)
        d_resamplers.assign(branches, resampler(2 / ratio));
    for (int k = 0; k <= 2 * d_pulse.reach(); ++k)
        for (int half = 0; half < 2; ++half)
            d_taps[half].push_back(
                float(transmit_gain * d_pulse.at(d_pulse.reach() - k + half / 2.0)));
}

size_t frame_modulator::begin(const frame_format& format, const uint8_t* packet) {
    d_code.select(format);
    d_code.encode(packet);
    write_training(d_code.header(), d_symbols);
    d_code.write_symbols(d_symbols);
    shape_frame(d_code.layout());
    for (int branch = 0; format.pattern && branch < branches; ++branch)
        attenuate(format.pattern->attenuation_db(), d_samples.branch(branch));
    return begin_output();
}

limited_symbols frame_modulator::begin_symbols(frame_format format, const stream_segment& segment,
                                               dual_samples& symbols) {
    limited_symbols limited = limit_symbols(symbols);
    format.segment = segment;
    const frame_layout layout = format.layout();
    write_training(words_of(format), d_symbols);
    write_segment(segment, layout, symbols, d_symbols);
    shape_frame(layout);
    // A clipped symbol is likely to clip again after shaping, so the two counts are not added.
    limited.clipped = std::max(limited.clipped, limit_samples(d_samples));
    begin_output();
    return limited;
}

void frame_modulator::shape_frame(const frame_layout& layout) {
    for (int branch = 0; branch < branches; ++branch)
        shape(d_symbols.branch(branch), burst_symbols(layout, d_pulse.reach()),
              d_samples.branch(branch));
}

size_t frame_modulator::begin_output() {
    for (int branch = 0; branch < int(d_resamplers.size()); ++branch) {
        d_resamplers[branch].reset();
        d_resamplers[branch].push(d_samples.branch(branch).data(), d_samples.size());
        d_resamplers[branch].flush();
    }
    d_left = d_resamplers.empty() ? d_samples.size() : d_resamplers.front().available();
    return d_left;
}

void frame_modulator::pull(size_t count, cfloat* h, cfloat* v) {
    cfloat* const out[branches] = {h, v};
    for (int branch = 0; branch < branches; ++branch) {
        if (d_resamplers.empty())
            std::copy_n(d_samples.branch(branch).end() - std::ptrdiff_t(d_left), count,
                        out[branch]);
        else
            d_resamplers[branch].pull(count, out[branch]);
        // Long pulses could add up to 1.2 times full scale, though only if dozens of symbols
        // combined in the worst way.
        if (d_pulse.is_long())
            clip_to_full_scale(out[branch], count);
    }
    d_left -= count;
}

dual_samples frame_modulator::modulate(const frame_format& format, const uint8_t* packet) {
    dual_samples burst;
    burst.resize(begin(format, packet));
    pull(burst.size(), burst.h.data(), burst.v.data());
    return burst;
}

size_t frame_modulator::burst_symbols(const frame_layout& layout, int pulse_reach) {
    // The silent guard flushes the frame through the receiver's filters, even if the receiver's
    // clock is slower.
    constexpr size_t filter_delay = 10, symbols_per_slip = 2048;
    const size_t guard = filter_delay + layout.symbols() / symbols_per_slip;
    return layout.symbols() + 2 * size_t(pulse_reach) + guard;
}

void frame_modulator::shape(const std::vector<cfloat>& symbols, size_t duration,
                            std::vector<cfloat>& out) {
    const size_t lead = 2 * size_t(d_pulse.reach());
    d_padded.resize(lead + duration);
    cfloat* end_of_symbols = std::copy(symbols.begin(), symbols.end(), &d_padded[lead]);
    std::fill(end_of_symbols, d_padded.data() + d_padded.size(), 0);
    d_on_time.resize(duration);
    d_between.resize(duration);
    filter_real(d_taps[0].data(), lead + 1, d_padded.data(), duration, d_on_time.data());
    filter_real(d_taps[1].data(), lead + 1, d_padded.data(), duration, d_between.data());
    out.resize(2 * duration);
    interleave(d_on_time.data(), d_between.data(), duration, out.data());
}

} // namespace gr::pmod3d
