#include "link/acquisition.h"

#include "kernels/filters.h"
#include "link/header_code.h"
#include "link/pulse.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr size_t segments = preamble_symbols / preamble_segment;
constexpr size_t lags = 16; ///< symbols
constexpr size_t bins = 6;
constexpr double bin_width = 0.025; ///< radians a symbol
/// On noise the score averages 4; a preamble at Es/N0 = 1 dB reaches about 75.
constexpr float threshold = 32;

double bin_frequency(size_t bin) { return (double(bin) - (bins - 1) / 2.0) * bin_width; }

/// Correlation weights, in the form that mix_streams takes.
struct preamble_weights {
    std::array<cfloat, 2> segment[preamble_segment];
    std::array<cfloat, 2> bin_pairs[bins / 2][segments];

    preamble_weights() {
        for (size_t k = 0; k < preamble_segment; ++k)
            segment[k] = {std::conj(preamble().h[k]), std::conj(preamble().v[k])};
        for (size_t bin = 0; bin < bins; ++bin)
            for (size_t k = 0; k < segments; ++k)
                bin_pairs[bin / 2][k][bin % 2] =
                    preamble_sign(k) *
                    cfloat(std::polar(1.0, -bin_frequency(bin) * double(k * preamble_segment)));
    }
};

/// Adds a stream's correlation with each sent polarization, relative to the stream's power.
void add_scores(const cfloat* stream, float (&scores)[bins][lags]) {
    static const preamble_weights weights;
    constexpr size_t length = lags + preamble_symbols;
    const float power = power_sum(stream, length) / length;
    const float scale = 1 / (power * preamble_symbols / 2 + 1e-30F);

    const cfloat* shifted[segments];
    for (size_t k = 0; k < preamble_segment; ++k)
        shifted[k] = stream + k;
    cfloat by_segment[2][length - preamble_segment];
    mix_streams(weights.segment, shifted, preamble_segment, length - preamble_segment,
                by_segment[0], by_segment[1]);
    for (const cfloat* correlations : by_segment) {
        for (size_t k = 0; k < segments; ++k)
            shifted[k] = correlations + k * preamble_segment;
        cfloat sums[bins][lags];
        for (size_t bin = 0; bin < bins; bin += 2)
            mix_streams(weights.bin_pairs[bin / 2], shifted, segments, lags, sums[bin],
                        sums[bin + 1]);
        for (size_t bin = 0; bin < bins; ++bin)
            for (size_t lag = 0; lag < lags; ++lag)
                scores[bin][lag] += scale * std::norm(sums[bin][lag]);
    }
}

/// Where the parabola through three equally spaced values peaks, from the middle one.
double peak_offset(double before, double middle, double after) {
    const double bend = 2 * middle - before - after;
    return bend > 0 ? std::clamp((after - before) / (2 * bend), -0.5, 0.5) : 0;
}

} // namespace

std::optional<frame_lock> acquisition::confirm(const sample_window& samples,
                                               const preamble_hint& hint) {
    const auto first = double(hint.position - int64_t(lags) + 1);
    d_sampler.load(samples.until(hint.position + samples_needed), first, preamble_symbols + lags,
                   hint.frequency);
    d_sampler.sample({first}, preamble_symbols + lags);
    float scores[2][bins][lags] = {}; // early, then on time
    for (int branch = 0; branch < 2; ++branch)
        for (int half = 0; half < 2; ++half)
            add_scores(d_sampler.stream(branch, half == 0), scores[half]);

    const auto score = [&](size_t bin, size_t sample) {
        return scores[sample % 2][bin][sample / 2];
    };
    size_t best_bin = 0, best = 1;
    for (size_t bin = 0; bin < bins; ++bin)
        for (size_t sample = 1; sample + 1 < 2 * lags; ++sample)
            if (score(bin, sample) > score(best_bin, best))
                best_bin = bin, best = sample;
    if (!(score(best_bin, best) > threshold))
        return std::nullopt;

    const auto level = [&](size_t bin, size_t sample) { return std::sqrt(score(bin, sample)); };
    const double top = level(best_bin, best);
    frame_lock lock{first - 1 + double(best), hint.frequency + bin_frequency(best_bin)};
    lock.start += peak_offset(level(best_bin, best - 1), top, level(best_bin, best + 1));
    if (best_bin > 0 && best_bin + 1 < bins)
        lock.frequency +=
            bin_width * peak_offset(level(best_bin - 1, best), top, level(best_bin + 1, best));
    return lock;
}

void acquisition::refine(const dual_samples& known, frame_lock& lock) {
    const size_t count = known.size();
    const flat_fit fit = fit_flat(on_time(), known, count);
    const matrix2 white = whitener(fit.noise);
    const matrix2 matched = multiply(adjoint(white), multiply(white, fit.channel));
    d_scratch.resize(count);
    // The real factor by which the misfit resembles turn * H * scratch.
    const auto resemblance = [&](cdouble turn) {
        const matrix2 misfit =
            add(cross_moment(on_time(), d_scratch, count),
                multiply(fit.channel, cross_moment(known, d_scratch, count)), -1);
        const matrix2 size = multiply(fit.channel, cross_moment(d_scratch, d_scratch, count));
        return (inner(matched, misfit) / turn).real() / (inner(matched, size).real() + 1e-9);
    };

    for (size_t n = 0; n < count; ++n) {
        const float ramp = float(n) - float(count - 1) / 2;
        d_scratch.h[n] = ramp * known.h[n];
        d_scratch.v[n] = ramp * known.v[n];
    }
    lock.frequency += std::clamp(resemblance({0, 1}), -bin_width, bin_width);

    constexpr size_t edge = slope_taps.size() / 2;
    for (const auto& [from, to] : {std::pair(&known.h, &d_scratch.h), {&known.v, &d_scratch.v}}) {
        std::fill(to->begin(), to->end(), 0);
        filter_real(slope_taps.data(), slope_taps.size(), from->data(), count - 2 * edge,
                    to->data() + edge);
    }
    lock.start -= 2 * std::clamp(resemblance(1), -0.25, 0.25);
}

std::optional<uint32_t> acquisition::read_header(const sample_window& samples, frame_lock& lock,
                                                 dual_samples& training) {
    const auto take = [&](size_t symbols, double frequency) {
        d_sampler.load(samples, lock.start, training_symbols, frequency);
        d_sampler.sample({lock.start}, symbols);
    };
    take(preamble_symbols, lock.frequency);
    refine(preamble(), lock);
    // At low SNR the header's worst enemy is the frequency error, so two neighbours are tried.
    for (const double nudge : {0.0, 0.004, -0.004}) {
        take(training_symbols, lock.frequency + nudge);
        const flat_fit fit = fit_flat(on_time(), preamble(), preamble_symbols);
        const matrix2 white = whitener(fit.noise);
        cfloat h[header_symbols], v[header_symbols];
        transform(white, on_time() + preamble_symbols, header_symbols, h, v);
        if (const auto word = decode_header(h, v, multiply(white, fit.channel))) {
            lock.frequency += nudge;
            write_training(*word, training);
            refine(training, lock);
            return word;
        }
    }
    return std::nullopt;
}

} // namespace gr::pmod3d
