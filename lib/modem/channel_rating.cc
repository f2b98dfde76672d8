#include "modem/channel_rating.h"

#include "frame/demodulation.h"
#include "kernels/information.h"
#include "kernels/mapping.h"
#include "kernels/symbol_channel.h"

#include <algorithm>
#include <cmath>
#include <mutex>

namespace gr::pmod3d {
namespace {

/// Every simulation uses the same symbols and noise, so most of the sampling error cancels when two
/// are compared.
constexpr size_t simulated_symbols = 2048;
constexpr double step_db = 2;
constexpr double lowest_snr_db = -10;
/// The channel is simulated again once the gains of two polarizations have changed by this much
/// relative to each other.
constexpr double same_shape_db = 1;
/// A linear SNR so low that changes below it do not matter.
constexpr double negligible_snr = 0.1;

double decibels(double ratio) { return 10 * std::log10(ratio + 1e-30); }

matrix2 gram_of(const matrix2& channel) {
    return add(multiply(adjoint(channel), channel), identity_matrix, negligible_snr);
}

/// Simulates the channel, and returns log(g / (1 - g)), where g is the GMI per bit. These log-odds
/// are nearly linear in the SNR in dB, so they interpolate well.
double simulate_odds(const frame_format& format, bool cascade, const matrix2& channel) {
    const symbol_set symbols = symbol_set(format.symbols()).by_pattern();
    const int bits = symbols.bits();
    std::vector<uint8_t> patterns(simulated_symbols), sent(simulated_symbols * bits);
    for (size_t i = 0; i < simulated_symbols; ++i)
        patterns[i] = uint8_t(i & (symbols.states.size() - 1));
    for (int bit = 0; bit < bits; ++bit)
        for (size_t i = 0; i < simulated_symbols; ++i)
            sent[bit * simulated_symbols + i] = (patterns[i] >> (bits - 1 - bit)) & 1;

    std::vector<cfloat> h(simulated_symbols), v(simulated_symbols);
    std::vector<float> llrs(sent.size());
    symbol_mapper(symbols).map(patterns.data(), h.size(), h.data(), v.data());
    symbol_channel(channel, 0, 0).apply(0, h.data(), v.data(), h.size(), h.data(), v.data());
    demodulation(format, cascade)
        .detector(channel, 0)
        .detect_planes(h.data(), v.data(), h.size(), llrs.data(), h.size());
    const double gmi =
        std::clamp(true_information(llrs.data(), sent.data(), sent.size()), 1e-3, 1 - 1e-4);
    return std::log(gmi / (1 - gmi));
}

/// Returns the log-odds for H = I, at steps of step_db from lowest_snr_db. The curve ends at a GMI
/// higher than any code rate needs.
const std::vector<double>& reference_odds(const frame_format& format) {
    constexpr double highest_odds = 5;
    static std::mutex mutex;
    static std::map<const constellation*, std::vector<double>> curves;
    const std::lock_guard lock(mutex);
    std::vector<double>& odds = curves[&format.symbols()];
    while (odds.empty() || odds.back() < highest_odds) {
        const double snr_db = lowest_snr_db + step_db * double(odds.size());
        const matrix2 channel = scaled(identity_matrix, std::pow(10, snr_db / 20));
        // The curve is kept strictly increasing, so that it can be inverted.
        const double least = odds.empty() ? -INFINITY : odds.back() + 1e-6;
        odds.push_back(std::max(simulate_odds(format, false, channel), least));
    }
    return odds;
}

} // namespace

void channel_rating::set_channel(const matrix2& channel) {
    d_snr_db = decibels(energy(channel) / 2);
    const matrix2 white = whitener(gram_of(d_simulated_channel));
    const auto [weak, strong] =
        eigenvalues(multiply(white, multiply(gram_of(channel), adjoint(white))));
    d_gain_db = decibels(weak * strong) / 2;
    if (d_results.empty() || !(decibels(strong / weak) < same_shape_db)) {
        d_simulated_channel = channel;
        d_gain_db = 0;
        d_results.clear();
    }
}

double channel_rating::equivalent_snr_db(const frame_format& format) {
    // Step 0 lies half a step below the simulated channel. So a small change of gain in either
    // direction stays between steps 0 and 1, and needs no new simulation.
    const double place = d_gain_db / step_db + 0.5;
    const double below = std::floor(place);
    const double lower = simulated(format, int(below));
    const double upper = simulated(format, int(below) + 1);
    return lower + (place - below) * (upper - lower);
}

double channel_rating::simulated(const frame_format& format, int step) {
    const auto [result, is_new] = d_results.try_emplace({&format.symbols(), step});
    if (!is_new)
        return result->second;

    const double gain = std::pow(10, (step - 0.5) * step_db / 20);
    const double odds = simulate_odds(format, d_cascade, scaled(d_simulated_channel, gain));
    const std::vector<double>& reference = reference_odds(format);
    const auto above = std::lower_bound(reference.begin() + 1, reference.end() - 1, odds);
    const double steps_under = (*above - odds) / (*above - *(above - 1));
    result->second = lowest_snr_db + step_db * (double(above - reference.begin()) - steps_under);
    return result->second;
}

} // namespace gr::pmod3d
