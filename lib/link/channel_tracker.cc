#include "link/channel_tracker.h"

#include "kernels/filters.h"
#include "link/local_line.h"
#include "link/pulse.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr size_t block = 2 * pilot_spacing;
constexpr size_t blocks_a_stretch = channel_tracker::stretch / block;

matrix2 precision_of(const matrix2& noise) {
    const matrix2 white = whitener(noise);
    return multiply(adjoint(white), white);
}

jones_vector minus(const jones_vector& a, const jones_vector& b) {
    return {a[0] - b[0], a[1] - b[1]};
}

double real_inner(const jones_vector& a, const jones_vector& b) {
    return (times_conj(b[0], a[0]) + times_conj(b[1], a[1])).real();
}

/// The phase by which a block lies ahead of `channel`, with its variance.
phase_sample compare(const matrix2& cross, const matrix2& gram, const matrix2& channel,
                     const matrix2& precision) {
    const matrix2 matched = multiply(precision, channel);
    const double strength = inner(matched, multiply(channel, gram)).real() + 1e-9;
    const cdouble found = inner(matched, cross) / strength;
    // The sine, not the angle: it has no outliers where noise is stronger than the pilots.
    return {0, std::clamp(found.imag() / std::max(std::abs(found.real()), 1.0), -2.0, 2.0),
            0.5 / strength + 1e-9};
}

} // namespace

template <class Visitor>
void channel_tracker::for_references(size_t first, size_t end, Visitor visit) const {
    const size_t all_until = d_decided ? end : std::min(end, training_symbols);
    for (size_t n = first; n < all_until; ++n)
        visit(n);
    for (size_t n = std::max(first, all_until) + pilot_spacing - 1; n < end; n += pilot_spacing)
        visit(n);
    if (all_until < end && end == d_known->size() && end % pilot_spacing != 0)
        visit(end - 1);
}

void channel_tracker::track(const dual_samples& equalized, const dual_samples& known, bool decided,
                            double carrier) {
    d_equalized = &equalized;
    d_known = &known;
    d_decided = decided;
    d_carrier = carrier;
    d_leak = d_tone = {};
    measure_blocks(equalized);
    follow_phase();
    refine();
    // A second round measures the phase against the smoothed A, and with the DC gone. On a short,
    // noisy frame what it would gain is lost in the noise.
    const double snr = energy(multiply(whitener(d_noise), d_channels.back())) / 2;
    if (decided || snr > 50 || equalized.size() > 4096 || energy(d_leak) + energy(d_tone) > 0) {
        remeasure_phase();
        refine();
    }
}

void channel_tracker::refine() {
    smooth_phases(d_phases);
    remove_phase();
    measure_blocks(d_clean);
    fit_channels();
    measure_noise();
}

void channel_tracker::measure_blocks(const dual_samples& z) {
    d_blocks.clear();
    for (size_t first = 0; first < z.size(); first += block) {
        const size_t end = std::min(first + block, z.size());
        moments sums{};
        if (d_decided || end <= training_symbols) {
            const dual_view x = dual_view(*d_known) + first;
            sums = {cross_moment(dual_view(z) + first, x, end - first),
                    cross_moment(x, x, end - first), double(end - first),
                    double(first + end - 1) / 2};
        } else {
            for_references(first, end, [&](size_t n) {
                const jones_vector x = d_known->at(n);
                sums = {add(sums.cross, outer(z.at(n), x)), add(sums.gram, outer(x, x)),
                        sums.weight + 1, sums.time + double(n)};
            });
            sums.time /= sums.weight;
        }
        if (sums.weight > 0)
            d_blocks.push_back(sums);
    }
}

void channel_tracker::follow_phase() {
    const flat_fit start = fit_flat(*d_equalized, *d_known, training_symbols);
    const matrix2 precision = precision_of(start.noise);
    // A is followed roughly too, as a long frame's polarization can turn right round.
    matrix2 channel = start.channel, cross = scaled(channel, 8), gram = scaled(identity_matrix, 8);
    phase_filter filter;
    d_phases.clear();
    for (const moments& sums : d_blocks) {
        const double expected = filter.predict(sums.time);
        const matrix2 turned = scaled(sums.cross, cdouble(std::polar(1.0F, float(-expected))));
        const phase_sample ahead = compare(turned, sums.gram, channel, precision);
        d_phases.push_back({sums.time, expected + ahead.phase, ahead.variance});
        filter.update(expected + ahead.phase, ahead.variance);
        cross = add(cross, turned);
        gram = add(gram, sums.gram);
        if (d_phases.size() % blocks_a_stretch == 0 && sums.time > training_symbols) {
            channel = solve_channel(cross, gram);
            // A memory of some 50 references where they are noisy, and 12 where they are clean.
            const double memory = std::clamp(600 * ahead.variance * sums.weight, 12.0, 50.0);
            const double fade = std::min(memory / (gram[0] + gram[3]).real(), 1.0);
            cross = scaled(cross, fade);
            gram = scaled(gram, fade);
        }
    }
}

void channel_tracker::remeasure_phase() {
    const matrix2 precision = precision_of(d_noise);
    for (size_t b = 0; b < d_blocks.size(); ++b) {
        const moments& sums = d_blocks[b];
        const phase_sample ahead = compare(sums.cross, sums.gram, channel_at(b * block), precision);
        d_phases[b] = {sums.time, d_phases[b].phase + ahead.phase, ahead.variance};
    }
}

void channel_tracker::remove_phase() {
    const size_t count = d_equalized->size();
    d_angles.resize(count);
    for (size_t b = 0, n = 0; b + 1 < d_phases.size(); ++b) {
        const phase_sample &from = d_phases[b], &to = d_phases[b + 1];
        const double slope = (to.phase - from.phase) / (to.time - from.time);
        const size_t end = b + 2 == d_phases.size() ? count : size_t(to.time) + 1;
        const double phase = from.phase + slope * (double(n) - from.time);
        const auto wrapped = float(phase - 2 * pi * double(int64_t(phase / (2 * pi))));
        for (int i = 0; i < int(end - n); ++i)
            d_angles[n + i] = -wrapped - float(slope) * float(i);
        n = end;
    }
    d_clean.resize(count);
    rotate(d_angles.data(), d_equalized->h.data(), d_equalized->v.data(), count, d_clean.h.data(),
           d_clean.v.data());
    remove_dc(d_leak, d_tone);
}

void channel_tracker::remove_dc(const jones_vector& leak, const jones_vector& tone) {
    if (energy(leak) > 0)
        for (size_t n = 0; n < d_clean.size(); ++n)
            d_clean.h[n] -= cfloat(leak[0]), d_clean.v[n] -= cfloat(leak[1]);
    if (energy(tone) > 0) {
        for (size_t n = 0; n < d_clean.size(); ++n) {
            const cdouble turn = std::polar(1.0, d_angles[n] - d_carrier * double(n));
            d_clean.set(n, minus(d_clean.at(n), {tone[0] * turn, tone[1] * turn}));
        }
    }
}

void channel_tracker::fit_channels() {
    std::vector<matrix_sample> samples;
    moments sums{};
    for (size_t b = 0; b < d_blocks.size(); ++b) {
        const moments& part = d_blocks[b];
        sums = {add(sums.cross, part.cross), add(sums.gram, part.gram), sums.weight + part.weight,
                sums.time + part.weight * part.time};
        // A last block may hold one pilot, which says nothing of the other polarization.
        const size_t left = d_blocks.size() - 1 - b;
        if (left == 0 || ((b + 1) % blocks_a_stretch == 0 && left > 1)) {
            samples.push_back(
                {sums.time / sums.weight, sums.weight, solve_channel(sums.cross, sums.gram)});
            sums = {};
        }
    }
    const local_line line(std::move(samples));
    d_channels.clear();
    for (size_t first = 0; first < d_clean.size(); first += stretch)
        d_channels.push_back(line.at(double(first) + stretch / 2.0));
}

void channel_tracker::measure_noise() {
    matrix2 squares{};
    jones_vector leak{}, tone{};
    double count = 0;
    // The tone's turn by recurrence, as references are mostly one or a pilot spacing apart.
    const cdouble steps[2] = {std::polar(1.0, d_carrier),
                              std::polar(1.0, d_carrier * pilot_spacing)};
    cdouble turn;
    size_t previous = 0;
    for_references(0, d_clean.size(), [&](size_t n) {
        const jones_vector error = minus(d_clean.at(n), multiply(channel_at(n), d_known->at(n)));
        const size_t gap = n - previous;
        turn = (gap == 1 || gap == pilot_spacing) && int(count) % 8 != 0
                   ? times(turn, steps[gap != 1])
                   : cdouble(std::polar(1.0F, float(d_carrier * double(n) - d_angles[n])));
        previous = n;
        squares = add(squares, outer(error, error));
        leak = {leak[0] + error[0], leak[1] + error[1]};
        tone = {tone[0] + times(error[0], turn), tone[1] + times(error[1], turn)};
        ++count;
    });
    d_noise = scaled(squares, 1 / (count - 4));

    // Near zero frequency the two are one and the same, so only the stronger is taken out.
    const matrix2 white = whitener(d_noise);
    const double leak_size = energy(multiply(white, leak)),
                 tone_size = energy(multiply(white, tone));
    if (std::max(leak_size, tone_size) < 8 * count) // noise alone gives 2
        return;
    const bool is_leak = leak_size > tone_size;
    const jones_vector found{(is_leak ? leak : tone)[0] / count,
                             (is_leak ? leak : tone)[1] / count};
    jones_vector& total = is_leak ? d_leak : d_tone;
    total = {total[0] + found[0], total[1] + found[1]};
    remove_dc(is_leak ? found : jones_vector{}, is_leak ? jones_vector{} : found);
    d_noise = add(d_noise, outer(found, found), -1);
    measure_blocks(d_clean);
}

const matrix2& channel_tracker::channel_at(size_t symbol) const {
    return d_channels[symbol / stretch];
}

double channel_tracker::frequency() const {
    return (d_phases.back().phase - d_phases.front().phase) /
           (d_phases.back().time - d_phases.front().time);
}

timing_error channel_tracker::measure_timing() const {
    // The error is the signal's slope times the timing error: fit a line to that.
    constexpr size_t edge = slope_taps.size() / 2;
    const matrix2 precision = precision_of(d_noise);
    double weights[3] = {}, pulls[2] = {}, count = 0;
    for_references(0, d_clean.size(), [&](size_t n) {
        if (n < edge || n + edge >= d_clean.size())
            return;
        cfloat slope_h, slope_v;
        for (size_t k = 1; k <= edge; ++k) {
            slope_h += slope_taps[edge + k] * (d_clean.h[n + k] - d_clean.h[n - k]);
            slope_v += slope_taps[edge + k] * (d_clean.v[n + k] - d_clean.v[n - k]);
        }
        const jones_vector slope{slope_h, slope_v}, matched = multiply(precision, slope);
        const jones_vector error = minus(d_clean.at(n), multiply(channel_at(n), d_known->at(n)));
        const double weight = real_inner(matched, slope), pull = real_inner(matched, error);
        const auto time = double(n);
        weights[0] += weight, weights[1] += weight * time, weights[2] += weight * time * time;
        pulls[0] += pull, pulls[1] += pull * time;
        ++count;
    });
    // A short frame says little of the clock, which is expected within 100 ppm.
    const double first = weights[0] + 1e-9, second = weights[2] + 0.5 / (1e-4 * 1e-4);
    const double scale = 1 / (first * second - weights[1] * weights[1]);
    const double offset = (second * pulls[0] - weights[1] * pulls[1]) * scale;
    const double slope = (first * pulls[1] - weights[1] * pulls[0]) * scale;
    const double drift = slope * double(d_clean.size());
    const double mean_square = offset * offset + offset * drift + drift * drift / 3;
    return {offset, slope, mean_square * weights[0] / count / 2};
}

void channel_tracker::ideal_output(dual_samples& out) const {
    const size_t count = d_clean.size();
    out.resize(count);
    std::vector<float> phases(count);
    for (size_t n = 0; n < count; ++n) {
        out.set(n, minus(multiply(channel_at(n), d_known->at(n)), d_clean.at(n)));
        phases[n] = -d_angles[n];
    }
    rotate(phases.data(), out.h.data(), out.v.data(), count, out.h.data(), out.v.data());
    for (size_t n = 0; n < count; ++n)
        out.h[n] += d_equalized->h[n], out.v[n] += d_equalized->v[n];
}

} // namespace gr::pmod3d
