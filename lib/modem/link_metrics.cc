#include "modem/link_metrics.h"

#include "dsp/pulse.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

/// A frame is measured in parts of part_symbols symbols. The reported channel is the mean over the
/// first early_parts parts.
constexpr size_t part_symbols = 512, early_parts = 4;

double decibels(double above, double below = 1) {
    return 10 * std::log10((above + 1e-30) / (below + 1e-30));
}

/// Returns the channel before the equaliser, H = W^-1 A. W is the equaliser's response, and A is
/// the channel after it. Skew rotates the entries' phases across the band, so their magnitudes are
/// averaged as powers over several frequencies.
matrix2 channel_before(const equalizer& filter, const matrix2& equalized) {
    // The frequencies are in cycles per symbol. The result takes its phases from the last one.
    constexpr double frequencies[] = {-0.28, -0.14, 0.14, 0.28, 0};
    matrix2 channel{};
    double powers[4] = {};
    for (const double frequency : frequencies) {
        const matrix2 w = filter.response(frequency);
        const matrix2 gram =
            add(multiply(adjoint(w), w), identity_matrix, 1e-9 * energy(w) + 1e-30);
        channel = scaled(multiply(adjugate(gram), multiply(adjoint(w), equalized)),
                         1 / (determinant(gram).real() * transmit_gain));
        for (size_t k = 0; k < 4; ++k)
            powers[k] += std::norm(channel[k]) / std::size(frequencies);
    }
    for (size_t k = 0; k < 4; ++k)
        channel[k] *= std::sqrt(powers[k] / (std::norm(channel[k]) + 1e-60));
    return channel;
}

/// Returns the squared correlation coefficient of a 2x2 covariance or Gram matrix.
double coupling(const matrix2& m) { return std::norm(m[1]) / ((m[0] * m[3]).real() + 1e-60); }

/// Returns the PDL in dB. It is normally the gain imbalance of the two sent polarizations, which is
/// the paper's PDL whatever mixes them later. A loss after the mixing shows instead as uncorrelated
/// received branches of unequal gain, and is then measured between those branches.
double polarization_loss(const matrix2& h) {
    constexpr double uncorrelated = 0.015;
    const matrix2 sent = multiply(adjoint(h), h);
    const matrix2 received = multiply(h, adjoint(h));
    const bool behind_mixing = coupling(received) < std::min(coupling(sent), uncorrelated);
    const matrix2& side = behind_mixing ? received : sent;
    return std::abs(decibels(side[0].real(), side[3].real()));
}

/// The equalised channel A for each part of a frame, and the noise covariance over the whole frame.
struct piecewise_fit {
    std::vector<matrix2> channels;
    matrix2 noise;
};

/// The channel is fitted part by part, because the average of a rotating channel would be too
/// small.
piecewise_fit fit_parts(const channel_tracker& tracker, const dual_samples& sent, bool decoded) {
    const size_t parts = std::max<size_t>(sent.size() / part_symbols, 1);
    piecewise_fit result{{}, decoded ? matrix2{} : tracker.noise()};
    for (size_t part = 0; part < parts; ++part) {
        const size_t first = part * part_symbols;
        const size_t size = part + 1 < parts ? part_symbols : sent.size() - first;
        flat_fit fit{tracker.channel_at(first + size / 2), {}};
        if (decoded)
            fit = fit_flat(dual_view(tracker.symbols()) + first, dual_view(sent) + first, size);
        result.channels.push_back(fit.channel);
        result.noise = add(result.noise, fit.noise, double(size) / double(sent.size()));
    }
    return result;
}

/// Returns the mean channel over the start of the frame, where the equaliser was trained.
matrix2 early_channel(const std::vector<matrix2>& channels) {
    const size_t parts = std::min(channels.size(), early_parts);
    matrix2 mean{};
    for (size_t part = 0; part < parts; ++part)
        mean = add(mean, channels[part], 1.0 / double(parts));
    return mean;
}

/// Returns the number of known symbols from which early_channel() is estimated.
double symbols_behind_channel(const symbol_recovery& recovery, size_t symbols, bool decoded) {
    const size_t parts = std::max<size_t>(symbols / part_symbols, 1);
    const size_t end = parts > early_parts ? early_parts * part_symbols : symbols;
    const std::vector<uint32_t>& known = recovery.tracker().positions();
    return double(decoded ? end
                          : std::lower_bound(known.begin(), known.end(), end) - known.begin());
}

/// Returns whether the channel changes enough within one part to add 2% to the measured noise.
bool is_moving(const piecewise_fit& fit, const matrix2& white) {
    constexpr double harmless_share = 0.02;
    double change = 0;
    for (size_t part = 1; part < fit.channels.size(); ++part)
        change += energy(multiply(white, subtract(fit.channels[part], fit.channels[part - 1])));
    // For a linear change, the mean square error is a twelfth of the squared change. Each entry of
    // the channel is driven by half of a symbol's energy.
    return change / 12 / 2 > harmless_share * branches * double(fit.channels.size() - 1);
}

/// Returns the mean of H^H H, whitened for the noise alone. H is fitted on spans so short that it
/// changes linearly within each.
matrix2 gram_in_motion(dual_view received, dual_view sent, size_t count) {
    constexpr size_t span = 128;
    const size_t parts = std::max<size_t>(count / span, 1);
    std::vector<matrix2> channels;
    matrix2 noise{};
    for (size_t part = 0; part < parts; ++part) {
        const size_t first = part * count / parts;
        const flat_fit fit =
            fit_moving(received + first, sent + first, (part + 1) * count / parts - first);
        channels.push_back(fit.channel);
        noise = add(noise, fit.noise, 1 / double(parts));
    }
    const matrix2 white = whitener(noise);
    matrix2 gram{};
    for (const matrix2& channel : channels) {
        const matrix2 whitened = multiply(white, channel);
        gram = add(gram, multiply(adjoint(whitened), whitened), 1 / double(parts));
    }
    // The noise in the fits biases each polarization's SNR upwards by this much on average.
    const double by_noise = 2.0 * branches * double(parts) / double(count);
    return add(gram, identity_matrix, -std::clamp(eigenvalues(gram)[0], 0.0, by_noise));
}

/// Returns the linear SNR that the demodulator saw, measured over all symbols of the frame.
double snr_as_tracked(const channel_tracker& tracker, const dual_samples& sent) {
    matrix2 noise{};
    for (size_t n = 0; n < sent.size(); ++n) {
        const jones_vector error =
            subtract(tracker.symbols().at(n), multiply(tracker.channel_at(n), sent.at(n)));
        noise = add(noise, outer(error, error));
    }
    return tracker.snr_against(scaled(noise, 1 / double(sent.size())));
}

/// Separates the tracking error of a changing channel from the noise. If the frame was not decoded,
/// only the training is used, because the pilots are too far apart.
void set_motion_apart(const symbol_recovery& recovery, const dual_samples& sent, bool decoded,
                      link_metrics& metrics) {
    const channel_tracker& tracker = recovery.tracker();
    if (decoded) {
        metrics.tracked_snr_db = decibels(snr_as_tracked(tracker, sent));
        metrics.whitened_gram = gram_in_motion(tracker.symbols(), sent, sent.size());
    } else {
        const matrix2 gram =
            gram_in_motion(tracker.symbols(), sent, recovery.layout().training_symbols);
        // The equaliser was fitted to these same symbols, so they overstate the SNR.
        metrics.whitened_gram =
            scaled(gram, std::pow(10, -recovery.filter().training_loss_db() / 10));
    }
    metrics.snr_db = decibels(std::max(real_trace(metrics.whitened_gram) / branches, 1e-9));
}

} // namespace

link_metrics measure_link(const symbol_recovery& recovery, const dual_samples& sent, bool decoded) {
    const channel_tracker& tracker = recovery.tracker();
    const piecewise_fit fit = fit_parts(tracker, sent, decoded);
    const matrix2 white = whitener(fit.noise);
    const auto parts = double(fit.channels.size());
    // The SNRs of the worst and of the best polarization.
    double weak = 0, strong = 0;
    link_metrics metrics{};
    for (const matrix2& channel : fit.channels) {
        const matrix2 whitened = multiply(white, channel);
        const matrix2 gram = multiply(adjoint(whitened), whitened);
        const auto [low, high] = eigenvalues(gram);
        metrics.whitened_gram = add(metrics.whitened_gram, gram, 1 / parts);
        weak += std::max(low, 1e-9) / parts;
        strong += std::max(high, 1e-9) / parts;
    }

    metrics.channel = channel_before(recovery.filter(), early_channel(fit.channels));
    metrics.latest_whitened = multiply(white, fit.channels.back());
    const auto [hh, hv, vh, vv] = metrics.channel;
    metrics.snr_db = decibels((weak + strong) / 2);
    metrics.tracked_snr_db = metrics.snr_db;
    metrics.xpd_db = decibels(std::norm(hh) + std::norm(vv), std::norm(hv) + std::norm(vh));
    metrics.pdl_db = polarization_loss(metrics.channel);
    metrics.evm = std::sqrt(1 / weak + 1 / strong);
    metrics.spread_db = decibels(strong, weak);
    const bool is_in_doubt = decoded ? fit.channels.size() == 1 : recovery.has_lost_track();
    if (is_in_doubt || is_moving(fit, white))
        set_motion_apart(recovery, sent, decoded, metrics);
    metrics.channel_variance = energy(metrics.channel) / std::pow(10, metrics.snr_db / 10) /
                               symbols_behind_channel(recovery, sent.size(), decoded);
    return metrics;
}

} // namespace gr::pmod3d
