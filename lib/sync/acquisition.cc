#include "sync/acquisition.h"

#include "dsp/filters.h"
#include "dsp/pulse.h"
#include "dsp/sums.h"
#include "sync/flat_fit.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

/// The numbers of start times, one symbol apart, and of frequencies that are searched.
constexpr size_t lags = 2 * acquisition::search_reach; ///< symbols
constexpr size_t bins = 6;
constexpr double bin_width = 0.025; ///< radians per symbol
/// The smallest score that confirms a preamble. Noise scores 4 on average, and a preamble at
/// Es/N0 = 1 dB scores about 75.
constexpr float threshold = 32;
/// At low SNR, a header most often fails because of the frequency error, so two nearby frequencies
/// are also tried. The offsets are in radians per symbol.
constexpr double frequency_nudges[] = {0, 0.004, -0.004};
/// In symbols. Beyond this timing error, the residual is no longer proportional to the error.
constexpr double largest_timing_step = 0.25;

double bin_frequency(size_t bin) { return (double(bin) - (bins - 1) / 2.0) * bin_width; }

/// Correlation weights, in the form that mix_streams takes.
struct preamble_weights {
    std::array<cfloat, 2> segment[preamble_segment];
    std::array<cfloat, 2> bin_pairs[bins / 2][preamble_segments];

    preamble_weights() {
        for (size_t k = 0; k < preamble_segment; ++k)
            segment[k] = {std::conj(preamble().h[k]), std::conj(preamble().v[k])};
        for (size_t bin = 0; bin < bins; ++bin) {
            for (size_t k = 0; k < preamble_segments; ++k) {
                const double angle = -bin_frequency(bin) * double(k * preamble_segment);
                bin_pairs[bin / 2][k][bin % 2] = preamble_sign(k) * cfloat(std::polar(1.0, angle));
            }
        }
    }
};

using lag_scores = float[bins][lags];

/// Adds to `scores` the squared correlation of one branch with each transmitted polarization's
/// preamble, normalised by the branch's power.
void add_scores(const cfloat* stream, lag_scores& scores) {
    static const preamble_weights weights;
    constexpr size_t length = lags + preamble_symbols;
    const float power = power_sum(stream, length) / length;
    if (power == 0)
        return;
    const float scale = 1 / (power * preamble_symbols / 2 + 1e-30F);

    // The correlation has two stages. The first correlates with one segment. The second combines
    // the twelve segments, with their signs and with the phase rotation of each frequency bin.
    const cfloat* shifted[preamble_segments];
    for (size_t k = 0; k < preamble_segment; ++k)
        shifted[k] = stream + k;
    cfloat by_segment[branches][length - preamble_segment];
    mix_streams(weights.segment, shifted, preamble_segment, length - preamble_segment,
                by_segment[0], by_segment[1]);

    for (const cfloat* correlations : by_segment) {
        for (size_t k = 0; k < preamble_segments; ++k)
            shifted[k] = correlations + k * preamble_segment;
        cfloat sums[bins][lags];
        for (size_t bin = 0; bin < bins; bin += 2)
            mix_streams(weights.bin_pairs[bin / 2], shifted, preamble_segments, lags, sums[bin],
                        sums[bin + 1]);
        for (size_t bin = 0; bin < bins; ++bin)
            for (size_t lag = 0; lag < lags; ++lag)
                scores[bin][lag] += scale * std::norm(sums[bin][lag]);
    }
}

/// The preamble's score for each frequency bin and each sample at which it may start.
class score_grid {
public:
    struct cell {
        size_t bin, sample;
    };

    explicit score_grid(const symbol_sampler& sampler) {
        for (int branch = 0; branch < branches; ++branch) {
            add_scores(sampler.early().branch(branch), d_early);
            add_scores(sampler.on_time().branch(branch), d_on_time);
        }
    }

    float score(cell at) const {
        // Under UBSan, GCC 12 miscompiles an index that is applied after a choice between two
        // arrays.
        const size_t lag = at.sample / 2;
        return at.sample % 2 == 0 ? d_early[at.bin][lag] : d_on_time[at.bin][lag];
    }

    /// Returns the cell with the highest score, among the samples that have a neighbour on both
    /// sides.
    cell best() const {
        cell found{0, 1};
        float highest = score(found);
        for (size_t bin = 0; bin < bins; ++bin) {
#pragma GCC unroll 30
            for (size_t sample = 1; sample + 1 < 2 * lags; ++sample) {
                if (score({bin, sample}) > highest) {
                    found = {bin, sample};
                    highest = score(found);
                }
            }
        }
        return found;
    }

    /// Fits a parabola to the amplitudes of three adjacent cells, and returns the offset of its
    /// peak from the middle cell, from -0.5 to 0.5 cells.
    double peak_offset(cell before, cell middle, cell after) const {
        const double left = std::sqrt(score(before));
        const double right = std::sqrt(score(after));
        const double bend = 2 * std::sqrt(score(middle)) - left - right;
        return bend > 0 ? std::clamp((right - left) / (2 * bend), -0.5, 0.5) : 0;
    }

private:
    lag_scores d_early = {}, d_on_time = {};
};

/// Writes the derivative of the known symbols with respect to a frequency error, without its factor
/// j.
void write_ramp(const dual_samples& known, dual_samples& pattern) {
    for (size_t n = 0; n < known.size(); ++n) {
        const float from_middle = float(n) - float(known.size() - 1) / 2;
        pattern.h[n] = from_middle * known.h[n];
        pattern.v[n] = from_middle * known.v[n];
    }
}

/// Writes the derivative of the matched filter's output with respect to a timing error.
void write_slope(const dual_samples& known, dual_samples& pattern) {
    constexpr size_t edge = slope_taps.size() / 2;
    for (int branch = 0; branch < branches; ++branch) {
        std::vector<cfloat>& to = pattern.branch(branch);
        std::fill(to.begin(), to.end(), 0);
        filter_real(slope_taps.data(), slope_taps.size(), known.branch(branch).data(),
                    known.size() - 2 * edge, &to[edge]);
    }
}

} // namespace

std::optional<frame_lock> acquisition::confirm(const sample_window& window,
                                               const preamble_candidate& candidate) {
    const auto first_on_time = double(candidate.position - 2 * search_reach + 1);
    d_sampler.load(window.until(candidate.position + samples_needed), first_on_time,
                   preamble_symbols + lags, candidate.frequency);
    d_sampler.sample({first_on_time}, preamble_symbols + lags);

    const score_grid grid(d_sampler);
    const score_grid::cell best = grid.best();
    if (!(grid.score(best) > threshold))
        return std::nullopt;

    d_score = grid.score(best);
    const auto [bin, sample] = best;
    frame_lock lock{first_on_time - 1 + double(sample), candidate.frequency + bin_frequency(bin)};
    lock.start += grid.peak_offset({bin, sample - 1}, best, {bin, sample + 1});
    if (bin > 0 && bin + 1 < bins)
        lock.frequency += bin_width * grid.peak_offset({bin - 1, sample}, best, {bin + 1, sample});
    return lock;
}

std::optional<frame_lock> acquisition::confirm_widely(const sample_window& window,
                                                      preamble_candidate candidate) {
    constexpr int steps = 2;
    const double central = std::remainder(candidate.frequency, frequency_ambiguity);
    std::optional<frame_lock> best;
    float best_score = 0;
    for (int step = -steps; step <= steps; ++step) {
        candidate.frequency = central + step * frequency_ambiguity;
        const std::optional<frame_lock> lock = confirm(window, candidate);
        if (lock && d_score > best_score) {
            best = lock;
            best_score = d_score;
        }
    }
    return best;
}

void acquisition::refine(const dual_samples& known, frame_lock& lock) {
    const size_t count = known.size();
    const dual_view received = d_sampler.on_time();
    const flat_fit fit = fit_flat(received, known, count);
    const matrix2 matched = multiply(precision_of(fit.noise), fit.channel);

    // Returns the least-squares coefficient of H times d_pattern in the residual y - H x.
    const auto share_of_pattern = [&] {
        const matrix2 explained = multiply(fit.channel, cross_moment(known, d_pattern, count));
        const matrix2 misfit = subtract(cross_moment(received, d_pattern, count), explained);
        const matrix2 size = multiply(fit.channel, cross_moment(d_pattern, d_pattern, count));
        return inner(matched, misfit) / (inner(matched, size).real() + 1e-9);
    };

    d_pattern.resize(count);
    write_ramp(known, d_pattern);
    lock.frequency += std::clamp(share_of_pattern().imag(), -bin_width, bin_width);

    write_slope(known, d_pattern);
    const double symbols_late = share_of_pattern().real();
    lock.start -= 2 * std::clamp(symbols_late, -largest_timing_step, largest_timing_step);
}

std::optional<uint32_t> acquisition::read_header(const sample_window& window, frame_lock& lock) {
    const auto sample = [&](size_t symbols, double frequency) {
        d_sampler.load(window, lock.start, opening_symbols, frequency);
        d_sampler.sample({lock.start}, symbols);
    };
    sample(preamble_symbols, lock.frequency);
    refine(preamble(), lock);

    for (const double nudge : frequency_nudges) {
        sample(opening_symbols, lock.frequency + nudge);
        if (const auto word = read_word_behind(preamble())) {
            lock.frequency += nudge;
            write_training({*word}, d_opening);
            refine(d_opening, lock);
            return word;
        }
    }
    return std::nullopt;
}

bool acquisition::read_next_word(const sample_window& window, frame_lock& lock,
                                 header_words& words) {
    write_training(words, d_opening);
    const size_t symbols = d_opening.size() + header_symbols;
    d_sampler.load(window, lock.start, symbols, lock.frequency);
    d_sampler.sample({lock.start}, symbols);
    const std::optional<uint32_t> word = read_word_behind(d_opening);
    if (!word)
        return false;
    words.push_back(*word);
    write_training(words, d_opening);
    refine(d_opening, lock);
    return true;
}

std::optional<uint32_t> acquisition::read_word_behind(const dual_samples& known) const {
    const flat_fit fit = fit_flat(d_sampler.on_time(), known, known.size());
    const matrix2 white = whitener(fit.noise);
    cfloat h[header_symbols], v[header_symbols];
    transform(white, d_sampler.on_time() + known.size(), header_symbols, h, v);
    return read_header_word({h, v}, multiply(white, fit.channel));
}

} // namespace gr::pmod3d
