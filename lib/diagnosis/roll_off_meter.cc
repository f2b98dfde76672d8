#include "diagnosis/roll_off_meter.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr size_t bins = 128;
/// The range of bins that is fitted on each side of the carrier. It runs from the spectrum's flat
/// top to where a radio's filter begins to droop.
constexpr int first_bin = 13, last_bin = 46;
constexpr double fitted_bins = 2 * (last_bin - first_bin + 1);
constexpr size_t blocks_per_measurement = 256;
constexpr int64_t rest_samples = 1 << 21;
constexpr double roll_off_step = 0.05;
/// Another roll-off is reported only if the configured one has this many times the squared error of
/// the best.
constexpr double significant_misfit = 2.5;
/// How far a real channel's spectrum may deviate from flat, as a fraction of the signal's level.
constexpr double usual_ripple = 0.05;

/// Returns the raised-cosine spectrum at `frequency` symbol rates from the carrier.
double raised_cosine(double frequency, double roll_off) {
    return (1 - std::sin(pi * std::clamp((frequency - 0.5) / roll_off, -0.5, 0.5))) / 2;
}

} // namespace

roll_off_meter::roll_off_meter() : d_spectrum(bins), d_window(hann_window(bins)), d_powers(bins) {}

void roll_off_meter::note(const found_frame& found) {
    const sample_window frame = found.window.since(int64_t(found.lock.start));
    if (frame.begin < d_rests_until)
        return;
    std::array<float, bins> powers{};
    for (size_t first = 0; first + bins <= frame.size() && d_blocks < blocks_per_measurement;
         first += bins, ++d_blocks)
        for (int branch = 0; branch < branches; ++branch)
            d_spectrum.add(frame.samples.branch(branch) + first, bins, d_window.data(),
                           powers.data());
    const auto carrier = size_t(std::lround(found.lock.frequency / (4 * pi) * bins));
    for (size_t bin = 0; bin < bins; ++bin)
        d_powers[bin] += powers[(bin + carrier) % bins];

    const bool is_complete = d_blocks == blocks_per_measurement;
    // Until the first measurement is complete, a partial one is the best available.
    if (is_complete || d_rests_until == INT64_MIN)
        d_other = judge(found.pulse.roll_off());
    if (is_complete) {
        d_rests_until = frame.end + rest_samples;
        d_powers.assign(bins, 0);
        d_blocks = 0;
    }
}

roll_off_meter::fit roll_off_meter::fit_of(double roll_off) const {
    double shapes = 0, powers = 0, shape_squares = 0, power_squares = 0, products = 0;
    for (int bin = first_bin; bin <= last_bin; ++bin) {
        const double shape = raised_cosine(2.0 * bin / bins, roll_off);
        for (const double power : {d_powers[bin], d_powers[bins - bin]}) {
            shapes += shape;
            powers += power;
            shape_squares += shape * shape;
            power_squares += power * power;
            products += shape * power;
        }
    }
    const double covariance = products - shapes * powers / fitted_bins;
    const double signal = covariance / (shape_squares - shapes * shapes / fitted_bins);
    return {power_squares - powers * powers / fitted_bins - signal * covariance, signal};
}

double roll_off_meter::judge(double assumed) const {
    double best = assumed;
    const fit in_use = fit_of(assumed);
    fit closest = in_use;
    for (int step = 1; step <= std::lround(default_roll_off / roll_off_step); ++step) {
        const fit tried = fit_of(step * roll_off_step);
        if (tried.misfit < closest.misfit) {
            closest = tried;
            best = step * roll_off_step;
        }
    }
    // A framer's symbols, or multipath, may give a spectrum that no roll-off explains.
    const double variance = usual_ripple * usual_ripple + 1 / double(std::max<size_t>(d_blocks, 1));
    const bool is_explained =
        closest.signal > 0 &&
        closest.misfit < fitted_bins * variance * closest.signal * closest.signal;
    const bool is_other = in_use.misfit > significant_misfit * closest.misfit &&
                          std::abs(best - assumed) > 1.5 * roll_off_step;
    return is_explained && is_other ? std::round(100 * best) / 100 : 0;
}

} // namespace gr::pmod3d
