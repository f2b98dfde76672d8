// Builds the detectors' tables. The sample loops are in joint.cc, soft.cc and cascade.cc.
#include "kernels/detection.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

/// Returns the phasor of half a PSK step, which puts the PSK points midway between the mirror lines
/// of psk-inl.h.
cdouble half_step(int phase_bits) {
    static const auto steps = [] {
        std::array<cdouble, 8> made{1.0};
        for (size_t bits = 1; bits < made.size(); ++bits)
            made[bits] = std::polar(1.0, pi / (1 << bits));
        return made;
    }();
    return steps[phase_bits];
}

/// Only the quick sums can use a table of labels. For the other rules, such symbols are expanded
/// into a plain list of points.
matched_filters bank_for(const symbol_set& symbols, const matrix2& channel, llr_rule rule) {
    if (symbols.labels.empty() || rule == llr_rule::quick_sums)
        return {symbols, channel};
    return {symbols.by_pattern(), channel};
}

double gain_of(const matrix2& m) { return energy(m) > 0 ? std::sqrt(energy(m) / 2) : 1.0; }

constexpr const char* no_states =
    "the cascade receiver needs states and phases, and a table of points has none";

std::string crowding(const constellation& c) {
    return "the cascade receiver tells sphere labels apart by polarization alone, and two states "
           "of " +
           c.mode() + " (" + c.packing() + " packing) lie only " +
           show(std::round(c.min_angle() * 1800 / pi) / 10) + " degrees apart: ";
}

} // namespace

std::vector<cfloat> conjugate_phasors(int phase_bits) {
    const int phases = 1 << phase_bits;
    std::vector<cfloat> phasors(phases);
    for (int n = 0; n < phases; ++n)
        phasors[n ^ (n >> 1)] =
            cfloat(std::conj(half_step(phase_bits) * std::polar(1.0, 2 * pi * n / phases)));
    return phasors;
}

symbol_set::symbol_set(const constellation& c) : phase_bits(c.phase_bits()) {
    states.resize(c.L());
    for (size_t pattern = 0; pattern < c.points().size(); ++pattern)
        if (c.labels()[pattern] % c.N() == 0)
            states[c.labels()[pattern] / c.N()] = c.points()[pattern];
    if (!std::is_sorted(c.labels().begin(), c.labels().end()))
        labels = c.labels();
}

symbol_set::symbol_set(std::vector<jones_vector> given, int bits)
    : states(std::move(given)), phase_bits(bits) {
    const size_t count = states.size();
    if (count < 2 || (count & (count - 1)) != 0 || bits < 0 || bits > 7 || (count << bits) > 256)
        throw std::invalid_argument("a symbol set needs 2 to 256 points, a power of two");
    for (const jones_vector& state : states)
        require_finite(energy(state), "each point");
}

std::vector<jones_vector> symbol_set::points() const {
    const size_t phases = size_t(1) << phase_bits;
    std::vector<jones_vector> all(states.size() * phases);
    for (size_t n = 0; n < phases; ++n) {
        const cdouble phasor = std::polar(1.0, 2 * pi * double(n) / double(phases));
        for (size_t l = 0; l < states.size(); ++l)
            all[l * phases + (n ^ (n >> 1))] = {states[l][0] * phasor, states[l][1] * phasor};
    }
    return all;
}

symbol_set symbol_set::by_pattern() const {
    const std::vector<jones_vector> by_label = points();
    std::vector<jones_vector> ordered = by_label;
    for (size_t pattern = 0; pattern < labels.size(); ++pattern)
        ordered[pattern] = by_label[labels[pattern]];
    return {ordered, 0};
}

matched_filters::matched_filters(const symbol_set& symbols, const matrix2& channel)
    : phase_bits(symbols.phase_bits), scale(gain_of(channel)) {
    require_finite(channel, "channel");
    const cdouble rotation = half_step(phase_bits) / scale;
    filters.reserve(symbols.states.size());
    for (const jones_vector& state : symbols.states) {
        const jones_vector g = multiply(channel, state);
        filters.push_back({cfloat(std::conj(g[0]) * rotation), cfloat(std::conj(g[1]) * rotation),
                           float(-energy(g) / 2 / scale)});
    }
}

void matched_filters::absorb(const matrix2& front) {
    for (filter& each : filters) {
        const cdouble h = each.h, v = each.v;
        each.h = cfloat(h * front[0] + v * front[2]);
        each.v = cfloat(h * front[1] + v * front[3]);
    }
}

std::vector<std::array<float, 4>> matched_filters::gram_weights() const {
    std::vector<std::array<float, 4>> weights;
    weights.reserve(filters.size());
    for (const filter& each : filters) {
        const cfloat cross = times(each.h, std::conj(each.v));
        weights.push_back(
            {-std::norm(each.h) / 2, -std::norm(each.v) / 2, -cross.real(), cross.imag()});
    }
    return weights;
}

joint_detector joint_detector::in_noise(const symbol_set& symbols, const matrix2& covariance,
                                        const matrix2& channel) {
    require_covariance(covariance, "noise_covariance");
    const matrix2 white = whitener(covariance);
    joint_detector made(symbols, multiply(white, channel));
    made.d_bank.absorb(white);
    return made;
}

soft_detector soft_detector::in_noise(const symbol_set& symbols, const matrix2& covariance,
                                      llr_rule rule, const matrix2& channel) {
    require_covariance(covariance, "noise_covariance");
    const matrix2 white = whitener(covariance);
    soft_detector made(symbols, multiply(white, channel), 0, rule);
    made.d_tables.bank.absorb(white);
    return made;
}

soft_detector::soft_detector(const symbol_set& symbols, const matrix2& channel, double snr_db,
                             llr_rule rule)
    : d_tables{bank_for(symbols, channel, rule), rule, 0, {}, {}, {}}, d_bits(symbols.bits()) {
    require_finite(snr_db, "snr_db");
    d_tables.llr_scale = float(std::min(2 * d_tables.bank.scale / noise_variance(snr_db), 1e30));
    if (rule != llr_rule::max_log)
        d_tables.phasors = conjugate_phasors(d_tables.bank.phase_bits);
    if (rule == llr_rule::quick_sums) {
        d_tables.patterns.resize(size_t(1) << d_bits);
        for (size_t pattern = 0; pattern < d_tables.patterns.size(); ++pattern) {
            const size_t label = symbols.labels.empty() ? pattern : symbols.labels[pattern];
            d_tables.patterns[label] = uint8_t(pattern);
        }
    }
}

soft_detector soft_detector::cascade(const symbol_set& symbols, const matrix2& channel,
                                     double snr_db) {
    soft_detector made(symbols, channel, snr_db, llr_rule::max_log);
    // The equaliser is H^-1 scaled by the signal power that is left after equalising. Unlike H^-1
    // itself, this product is finite for any H.
    const double gain = made.d_tables.bank.scale;
    const matrix2 equalizer =
        scaled(adjugate(channel), std::abs(determinant(channel)) / (gain * gain * gain));
    for (const jones_vector& state : symbols.states) {
        const jones_vector filter = multiply(adjoint(equalizer), state);
        made.d_tables.projections.push_back(
            {cfloat(std::conj(filter[0])), cfloat(std::conj(filter[1]))});
    }
    return made;
}

matrix2 cascade_options::weighting() const {
    if (filter != "zf" && filter != "mmse")
        throw std::invalid_argument("filter must be 'zf' or 'mmse', not '" + filter + "'");
    require_covariance(noise_covariance, "noise_covariance");
    // The MMSE filter (g g^H + R)^-1 g is a positive multiple of R^-1 g. Only the phase is decided,
    // so the multiple does not matter.
    const matrix2 r = scaled(noise_covariance, 1 / gain_of(noise_covariance));
    return filter == "zf" ? identity_matrix : inverse(r, "noise_covariance");
}

cascade_detector::cascade_detector(const constellation& c, const matrix2& channel,
                                   const cascade_options& options) {
    if (!c.has_states())
        throw std::invalid_argument(no_states);
    if (c.min_angle() < pi / 180)
        throw std::invalid_argument(crowding(c) + "use the joint receiver");
    require_finite(channel, "channel");
    const matrix2 equalizer = options.equalize ? inverse(channel, "channel") : identity_matrix;
    std::copy(equalizer.begin(), equalizer.end(), d_tables.equalizer.begin());
    d_tables.phase_bits = c.phase_bits();
    for (const auto& s : c.stokes())
        d_tables.directions.push_back({float(s[1]), float(s[2]), float(s[3])});

    const matched_filters bank(c, multiply(options.weighting(), channel));
    for (auto& column : d_tables.filters)
        column.resize(std::max(c.L(), 32));
    for (size_t l = 0; l < bank.filters.size(); ++l) {
        d_tables.filters[0][l] = bank.filters[l].h.real();
        d_tables.filters[1][l] = bank.filters[l].h.imag();
        d_tables.filters[2][l] = bank.filters[l].v.real();
        d_tables.filters[3][l] = bank.filters[l].v.imag();
    }
}

std::string cascade_detector::warning(const constellation& c) {
    if (!c.has_states())
        return no_states;
    // Evenly spread states are about 3.7 / sqrt(L) radians apart.
    if (c.min_angle() >= 3.0 / std::sqrt(c.L()))
        return {};
    return crowding(c) + "it will make many more errors than the joint receiver";
}

} // namespace gr::pmod3d
