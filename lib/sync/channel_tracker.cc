#include "sync/channel_tracker.h"

#include "dsp/filters.h"
#include "dsp/pulse.h"
#include "dsp/rotation.h"
#include "sync/local_line.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

/// A second round of tracking gains nothing on a frame that is below both this linear SNR and this
/// length.
constexpr double second_round_snr = 50;
constexpr size_t second_round_symbols = 4096;
/// The length of a block, in symbols, when all of the frame's symbols are references.
constexpr size_t decided_block = 32;
/// A carrier leak or a spur is removed if the energy of its whitened sum, divided by the number of
/// references, reaches this value. Noise alone gives 2 on average.
constexpr double offset_significance = 8;
/// The number of complex parameters per branch in a straight-line fit of A.
constexpr double fitted_values = 4;

/// Measures the phase by which a block of references leads `channel`, and the variance of that
/// measurement.
class phase_meter {
public:
    phase_meter(const matrix2& channel, const matrix2& precision)
        : d_matched(multiply(precision, channel)), d_gain(multiply(adjoint(channel), d_matched)) {}

    phase_sample ahead(const matrix2& cross, const matrix2& gram) const {
        const double weakness = 1 / (inner(d_gain, gram).real() + 1e-9);
        const cdouble found = inner(d_matched, cross) * weakness;
        // The sine is used instead of the angle, because it has no outliers when the noise is
        // stronger than the pilots.
        const double sine = found.imag() / std::max(std::abs(found.real()), 1.0);
        return {0, std::clamp(sine, -2.0, 2.0), 0.5 * weakness + 1e-9};
    }

private:
    matrix2 d_matched, d_gain;
};

/// A rough running estimate of A from the latest references. It is needed because the polarization
/// can rotate completely during a long frame.
class running_channel {
public:
    explicit running_channel(const matrix2& start)
        : d_channel(start), d_cross(scaled(start, start_weight)),
          d_gram(scaled(identity_matrix, start_weight)) {}

    const matrix2& value() const { return d_channel; }

    void include(const matrix2& cross, const matrix2& gram) {
        d_cross = add(d_cross, cross);
        d_gram = add(d_gram, gram);
    }

    /// Solves for A, and then reduces the weight of the older references. The noisier the
    /// references are, the longer the memory. The argument is the phase variance of a single
    /// reference.
    void renew(double phase_variance_of_one) {
        constexpr double least_memory = 12, most_memory = 50, memory_per_variance = 600;
        d_channel = solve_channel(d_cross, d_gram);
        const double memory =
            std::clamp(memory_per_variance * phase_variance_of_one, least_memory, most_memory);
        const double kept = std::min(memory / real_trace(d_gram), 1.0);
        d_cross = scaled(d_cross, kept);
        d_gram = scaled(d_gram, kept);
    }

private:
    static constexpr double start_weight = 8;
    matrix2 d_channel, d_cross, d_gram;
};

/// Returns the sum of a b^H over `positions`, which must be in ascending order.
matrix2 moment_at(dual_view a, dual_view b, const uint32_t* positions, size_t count) {
    constexpr size_t worth_vectors = 8;
    if (count >= worth_vectors && positions[count - 1] - positions[0] == count - 1)
        return cross_moment(a + positions[0], b + positions[0], count);
    cfloat hh, hv, vh, vv;
    for (size_t k = 0; k < count; ++k) {
        const size_t n = positions[k];
        hh += times(a.h[n], std::conj(b.h[n]));
        hv += times(a.h[n], std::conj(b.v[n]));
        vh += times(a.v[n], std::conj(b.h[n]));
        vv += times(a.v[n], std::conj(b.v[n]));
    }
    return {hh, hv, vh, vv};
}

/// Writes y[i] - m x[i] for `count` symbols.
void subtract_transformed(const matrix2& m, dual_view x, dual_view y, size_t count, cfloat* out_h,
                          cfloat* out_v) {
    const std::array<cfloat, 2> weights[] = {
        {1, 0}, {0, 1}, {-cfloat(m[0]), -cfloat(m[2])}, {-cfloat(m[1]), -cfloat(m[3])}};
    const cfloat* streams[] = {y.h, y.v, x.h, x.v};
    mix_streams(weights, streams, std::size(streams), count, out_h, out_v);
}

} // namespace

void channel_tracker::moments::include(const moments& more) {
    cross = add(cross, more.cross);
    gram = add(gram, more.gram);
    count += more.count;
    total_time += more.total_time;
}

void channel_tracker::track(const dual_samples& equalized, const references& known,
                            double carrier) {
    d_equalized = &equalized;
    d_known = known;
    d_carrier = carrier;
    d_block = known.decided ? decided_block : 2 * known.layout.pilot_spacing;
    d_offsets = {};

    lay_out_blocks();
    measure_blocks(equalized);
    follow_phase();
    refine();

    // A second round measures the phase against the smoothed A, and with the DC gone.
    const double snr = energy(multiply(whitener(d_noise), d_channels.back())) / branches;
    const bool found_offsets = energy(d_offsets.leak) + energy(d_offsets.spur) > 0;
    if (known.decided || found_offsets || snr > second_round_snr ||
        equalized.size() > second_round_symbols) {
        remeasure_phase();
        refine();
    }
}

void channel_tracker::refine() {
    d_phase_variance = smooth_phases(d_phases);
    remove_phase();
    measure_blocks(d_clean);
    fit_channels();
    remove_if_significant(measure_noise());
}

/// Computes each block's sums that depend only on the references. Only the frame's last block can
/// have no references, and it is then left out.
void channel_tracker::lay_out_blocks() {
    d_positions.clear();
    d_known.for_each(0, d_equalized->size(), [&](size_t n) { d_positions.push_back(uint32_t(n)); });
    d_blocks.clear();
    size_t k = 0;
    for (size_t first = 0; k < d_positions.size(); first += d_block) {
        moments& sums = d_blocks.emplace_back();
        const size_t begin = k;
        size_t total_time = 0;
        for (; k < d_positions.size() && d_positions[k] < first + d_block; ++k)
            total_time += d_positions[k];
        sums.gram = moment_at(d_known.symbols, d_known.symbols, &d_positions[begin], k - begin);
        sums.count = double(k - begin);
        sums.total_time = double(total_time);
    }
}

void channel_tracker::measure_blocks(const dual_samples& z) {
    const uint32_t* positions = d_positions.data();
    for (moments& sums : d_blocks) {
        const auto count = size_t(sums.count);
        sums.cross = moment_at(z, d_known.symbols, positions, count);
        positions += count;
    }
}

/// Measures each block's phase. The forward Kalman filter serves only to unwrap those phases.
void channel_tracker::follow_phase() {
    const size_t training = d_known.layout.training_symbols;
    const flat_fit start = fit_flat(*d_equalized, d_known.symbols, training);
    d_noise = start.noise;
    const matrix2 precision = precision_of(d_noise);
    running_channel channel(start.channel);
    phase_meter meter(channel.value(), precision);
    phase_filter filter;

    d_phases.clear();
    for (const moments& sums : d_blocks) {
        const double time = sums.time();
        const double expected = filter.predict(time);
        const matrix2 rotated = scaled(sums.cross, cdouble(std::polar(1.0F, float(-expected))));
        const phase_sample ahead = meter.ahead(rotated, sums.gram);
        d_phases.push_back({time, expected + ahead.phase, ahead.variance});
        filter.update(expected + ahead.phase, ahead.variance);

        channel.include(rotated, sums.gram);
        if (d_phases.size() % blocks_per_span == 0 && time > double(training)) {
            channel.renew(ahead.variance * sums.count);
            meter = {channel.value(), precision};
        }
    }
}

void channel_tracker::remeasure_phase() {
    const matrix2 precision = precision_of(d_noise);
    for (size_t b = 0; b < d_blocks.size(); ++b) {
        const moments& sums = d_blocks[b];
        const phase_meter meter(d_channels[b / blocks_per_span], precision);
        const phase_sample ahead = meter.ahead(sums.cross, sums.gram);
        d_phases[b] = {sums.time(), d_phases[b].phase + ahead.phase, ahead.variance};
    }
}

/// The phase is interpolated linearly between blocks, and extrapolated before the first and after
/// the last.
void channel_tracker::remove_phase() {
    const size_t count = d_equalized->size();
    d_angles.resize(count);
    size_t first = 0;
    for (size_t b = 0; b + 1 < d_phases.size(); ++b) {
        const phase_sample& from = d_phases[b];
        const phase_sample& to = d_phases[b + 1];
        const size_t end = b + 2 == d_phases.size() ? count : size_t(to.time) + 1;
        const double slope = (to.phase - from.phase) / (to.time - from.time);
        const double phase = from.phase + slope * (double(first) - from.time);
        const float angle = -wrapped(phase);
        for (int i = 0; i < int(end - first); ++i)
            d_angles[first + i] = angle - float(slope) * float(i);
        first = end;
    }
    d_clean.resize(count);
    rotate(d_angles.data(), d_equalized->h.data(), d_equalized->v.data(), count, d_clean.h.data(),
           d_clean.v.data());
    remove(d_offsets);
}

void channel_tracker::fit_channels() {
    std::vector<matrix_sample> samples;
    moments sums{};
    for (size_t b = 0; b < d_blocks.size(); ++b) {
        sums.include(d_blocks[b]);
        // The last block may hold a single pilot, which says nothing about the orthogonal
        // polarization. So that block never forms a span by itself.
        const size_t blocks_left = d_blocks.size() - 1 - b;
        const bool ends_span = (b + 1) % blocks_per_span == 0 && blocks_left > 1;
        if (ends_span || blocks_left == 0) {
            samples.push_back({sums.time(), sums.count, solve_channel(sums.cross, sums.gram)});
            sums = {};
        }
    }

    const auto length = double(span());
    // Each branch's noise affects two entries of A, and each entry gets half of a symbol's energy.
    // That gives the factor 4.
    const local_line line(std::move(samples), length, 4 * real_trace(d_noise));
    d_references_per_fit = line.weight_of_a_fit();
    d_channels.clear();
    for (size_t first = 0; first < d_clean.size(); first += span())
        d_channels.push_back(line.at(double(first) + length / 2));
}

void channel_tracker::measure_errors() {
    d_errors.resize(d_positions.size());
    size_t k = 0;
    for (size_t first = 0; first < d_clean.size(); first += span()) {
        const matrix2& channel = channel_at(first);
        const size_t end = std::min(first + span(), d_clean.size());
        if (d_known.are_unbroken_until(end)) {
            subtract_transformed(channel, d_known.symbols + first, dual_view(d_clean) + first,
                                 end - first, &d_errors.h[k], &d_errors.v[k]);
            k += end - first;
        }
        const cfloat hh(channel[0]), hv(channel[1]), vh(channel[2]), vv(channel[3]);
        for (; k < d_positions.size() && d_positions[k] < end; ++k) {
            const size_t n = d_positions[k];
            const cfloat h = d_known.symbols.h[n], v = d_known.symbols.v[n];
            d_errors.h[k] = d_clean.h[n] - times(hh, h) - times(hv, v);
            d_errors.v[k] = d_clean.v[n] - times(vh, h) - times(vv, v);
        }
    }
}

/// Updates the noise covariance. Returns the mean of the errors in two forms: as a carrier leak and
/// as a spur.
channel_tracker::offsets channel_tracker::measure_noise() {
    measure_errors();
    const size_t count = d_positions.size();
    d_noise = scaled(cross_moment(d_errors, d_errors, count), 1 / (double(count) - fitted_values));

    // These angles undo the rotations that turned the receiver's DC into a spur.
    d_spur_angles.resize(count);
    for (size_t k = 0; k < count; ++k)
        d_spur_angles[k] = wrapped(d_carrier * d_positions[k]) - d_angles[d_positions[k]];
    d_rotated.resize(count);
    rotate(d_spur_angles.data(), d_errors.h.data(), d_errors.v.data(), count, d_rotated.h.data(),
           d_rotated.v.data());
    return {scaled(total_of(d_errors, count), 1 / double(count)),
            scaled(total_of(d_rotated, count), 1 / double(count))};
}

void channel_tracker::remove_if_significant(const offsets& mean) {
    const matrix2 white = whitener(d_noise);
    const double leak_size = energy(multiply(white, mean.leak));
    const double spur_size = energy(multiply(white, mean.spur));
    if (std::max(leak_size, spur_size) * double(d_positions.size()) < offset_significance)
        return;

    // Near zero frequency, the leak and the spur are indistinguishable, so only the stronger is
    // removed.
    const offsets found = leak_size > spur_size ? offsets{mean.leak, {}} : offsets{{}, mean.spur};
    remove(found);
    d_offsets = {add(d_offsets.leak, found.leak), add(d_offsets.spur, found.spur)};
    const jones_vector removed = add(found.leak, found.spur);
    d_noise = subtract(d_noise, outer(removed, removed));
    measure_blocks(d_clean);
    measure_errors();
}

void channel_tracker::remove(const offsets& found) {
    if (energy(found.leak) > 0) {
        for (int branch = 0; branch < branches; ++branch)
            for (cfloat& symbol : d_clean.branch(branch))
                symbol -= cfloat(found.leak[branch]);
    }
    if (energy(found.spur) > 0) {
        const size_t count = d_clean.size();
        d_spur_angles.resize(count);
        for (size_t n = 0; n < count; ++n)
            d_spur_angles[n] = d_angles[n] - wrapped(d_carrier * double(n));
        dual_samples& spur = d_rotated;
        spur.h.assign(count, cfloat(found.spur[0]));
        spur.v.assign(count, cfloat(found.spur[1]));
        rotate(d_spur_angles.data(), spur.h.data(), spur.v.data(), count, spur.h.data(),
               spur.v.data());
        for (int branch = 0; branch < branches; ++branch)
            add_scaled(-1, spur.branch(branch).data(), count, d_clean.branch(branch).data());
    }
}

double channel_tracker::snr_against(const matrix2& noise) const {
    const matrix2 white = whitener(noise);
    double total = 0;
    for (const matrix2& channel : d_channels)
        total += energy(multiply(white, channel));
    return total / double(branches * d_channels.size());
}

double channel_tracker::estimation_loss_db() const {
    const double by_phase = d_phase_variance * snr() / branches;
    return 10 * std::log10(1 + by_phase + fitted_values / d_references_per_fit);
}

double channel_tracker::shortfall() const {
    const flat_fit start =
        fit_moving(*d_equalized, d_known.symbols, d_known.layout.training_symbols);
    // This measure falls if a polarization is lost during the frame. A polarization that was absent
    // from the start does not change the ratio.
    const auto capacity = [](const matrix2& white, const matrix2& channel) {
        const matrix2 whitened = multiply(white, channel);
        const matrix2 gram = multiply(adjoint(whitened), whitened);
        return std::sqrt(std::abs(determinant(add(gram, identity_matrix))));
    };
    const matrix2 white = whitener(d_noise);
    double total = 0;
    for (const matrix2& channel : d_channels)
        total += capacity(white, channel);
    return capacity(whitener(start.noise), start.channel) * double(d_channels.size()) / total;
}

double channel_tracker::frequency() const {
    const phase_sample& first = d_phases.front();
    const phase_sample& last = d_phases.back();
    return (last.phase - first.phase) / (last.time - first.time);
}

void channel_tracker::cancel_timing_error(double offset, double slope) {
    constexpr size_t edge = slope_taps.size() / 2;
    const int count = int(d_clean.size() - 2 * edge);
    const auto first_late = float(offset + slope * edge);
    d_slopes.resize(count);
    for (int branch = 0; branch < branches; ++branch) {
        cfloat* z = d_clean.branch(branch).data();
        filter_real(slope_taps.data(), slope_taps.size(), z, count, d_slopes.data());
        for (int i = 0; i < count; ++i)
            z[edge + i] -= (first_late + float(slope) * float(i)) * d_slopes[i];
    }
    measure_noise();
}

void channel_tracker::ideal_output(dual_samples& out) const {
    const size_t count = d_positions.size();
    std::vector<float> phases(count);
    for (size_t k = 0; k < count; ++k)
        phases[k] = -d_angles[d_positions[k]];
    out.resize(count);
    rotate(phases.data(), d_errors.h.data(), d_errors.v.data(), count, out.h.data(), out.v.data());
    for (size_t k = 0; k < count; ++k) {
        out.h[k] = d_equalized->h[d_positions[k]] - out.h[k];
        out.v[k] = d_equalized->v[d_positions[k]] - out.v[k];
    }
}

} // namespace gr::pmod3d
