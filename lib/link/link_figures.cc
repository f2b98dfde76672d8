#include "link/link_figures.h"

#include "link/pulse.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

double decibels(double above, double below = 1) {
    return 10 * std::log10((above + 1e-30) / (below + 1e-30));
}

/// H = W^-1 A. Skew turns the entries across the band, so their sizes are averaged as powers.
matrix2 channel_before(const equalizer& filter, const matrix2& equalized) {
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

/// The correlation of a Hermitian matrix's two components, squared.
double coupling(const matrix2& m) { return std::norm(m[1]) / ((m[0] * m[3]).real() + 1e-60); }

/// The imbalance of the two sent polarizations, which is the paper's PDL whatever mixes them
/// later. A loss behind the mixing shows instead as uncorrelated branches of unequal gain.
double polarization_loss(const matrix2& h) {
    const matrix2 sent = multiply(adjoint(h), h), branches = multiply(h, adjoint(h));
    const matrix2& side = coupling(branches) < std::min(coupling(sent), 0.015) ? branches : sent;
    return std::abs(decibels(side[0].real(), side[3].real()));
}

} // namespace

link_figures measure_link(const channel_tracker& tracker, const equalizer& filter,
                          const dual_samples& sent, bool decoded) {
    // A is fitted afresh on each few stretches: averaged over a turning channel it would shrink.
    constexpr size_t span = 4 * channel_tracker::stretch;
    const size_t count = sent.size(), parts = std::max<size_t>(count / span, 1);
    std::vector<matrix2> channels;
    matrix2 noise = decoded ? matrix2{} : tracker.noise();
    for (size_t part = 0; part < parts; ++part) {
        const size_t first = part * span, size = part + 1 < parts ? span : count - first;
        flat_fit fit{tracker.channel_at(first + size / 2), {}};
        if (decoded)
            fit = fit_flat(dual_view(tracker.symbols()) + first, dual_view(sent) + first, size);
        channels.push_back(fit.channel);
        noise = add(noise, fit.noise, double(size) / double(count));
    }

    const matrix2 white = whitener(noise);
    double weak = 0, strong = 0;
    matrix2 early{};
    const size_t early_parts = std::min<size_t>(parts, 4);
    for (size_t part = 0; part < parts; ++part) {
        const matrix2 whitened = multiply(white, channels[part]);
        const auto [low, high] = eigenvalues(multiply(adjoint(whitened), whitened));
        weak += std::max(low, 1e-9) / double(parts);
        strong += std::max(high, 1e-9) / double(parts);
        if (part < early_parts)
            early = add(early, channels[part], 1.0 / double(early_parts));
    }

    const matrix2 h = channel_before(filter, early);
    const double hh = std::norm(h[0]), hv = std::norm(h[1]), vh = std::norm(h[2]),
                 vv = std::norm(h[3]);
    return {decibels((weak + strong) / 2),    decibels(hh + vv, hv + vh), polarization_loss(h),
            std::sqrt(1 / weak + 1 / strong), decibels(strong, weak),     h};
}

} // namespace gr::pmod3d
