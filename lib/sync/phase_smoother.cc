#include "sync/phase_smoother.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr phase_noise steady_oscillator{usual_oscillator.phase_walk / 3000,
                                        usual_oscillator.frequency_walk / 3000};
constexpr phase_noise quiet_oscillator{usual_oscillator.phase_walk / 300,
                                       usual_oscillator.frequency_walk};
constexpr phase_noise poor_oscillator{usual_oscillator.phase_walk * 20,
                                      usual_oscillator.frequency_walk};

/// Computes the likelihood of the samples under one phase-noise model, with a Kalman filter.
class oscillator_trial {
public:
    explicit oscillator_trial(phase_noise noise) : d_noise(noise), d_filter(noise) {}

    void add(const phase_sample& sample) {
        const double surprise = sample.phase - d_filter.predict(sample.time);
        const double expected = d_filter.update(sample.phase, sample.variance);
        d_misfit += surprise * surprise / expected;
        // Multiplying the variances saves a logarithm per sample. The product is flushed before it
        // can overflow.
        d_spread *= expected / sample.variance;
        if (d_spread > 1e100) {
            d_misfit += std::log(d_spread);
            d_spread = 1;
        }
    }

    phase_noise noise() const { return d_noise; }
    /// Returns minus twice the log-likelihood, apart from a constant.
    double misfit() const { return d_misfit + std::log(d_spread); }

private:
    phase_noise d_noise;
    phase_filter d_filter;
    double d_misfit = 0, d_spread = 1;
};

phase_noise most_likely_oscillator(const std::vector<phase_sample>& samples) {
    oscillator_trial trials[] = {
        oscillator_trial(steady_oscillator), oscillator_trial(quiet_oscillator),
        oscillator_trial(usual_oscillator), oscillator_trial(poor_oscillator)};
    // All four filters run in one loop, so that the CPU can overlap their divisions.
    for (const phase_sample& sample : samples)
        for (oscillator_trial& trial : trials)
            trial.add(sample);
    const auto fits_better = [](const oscillator_trial& a, const oscillator_trial& b) {
        return a.misfit() < b.misfit();
    };
    return std::min_element(std::begin(trials), std::end(trials), fits_better)->noise();
}

/// One backward step of the Rauch-Tung-Striebel smoother. It corrects the filter's state by the
/// difference between its prediction and the smoothed state `later`. The variances are not
/// corrected.
carrier_state smooth_back(phase_filter filter, const carrier_state& later) {
    carrier_state now = filter.state();
    filter.predict(later.time);
    const carrier_state& predicted = filter.state();
    const double phase_miss = later.phase - predicted.phase;
    const double frequency_miss = later.frequency - predicted.frequency;

    // The differences are multiplied by the inverse of the predicted covariance, and propagated
    // back in time.
    const double scale = 1 / (predicted.phase_variance * predicted.frequency_variance -
                              predicted.covariance * predicted.covariance);
    const double phase_pull =
        (predicted.frequency_variance * phase_miss - predicted.covariance * frequency_miss) * scale;
    const double frequency_pull =
        (predicted.phase_variance * frequency_miss - predicted.covariance * phase_miss) * scale +
        (later.time - now.time) * phase_pull;

    now.phase += now.phase_variance * phase_pull + now.covariance * frequency_pull;
    now.frequency += now.covariance * phase_pull + now.frequency_variance * frequency_pull;
    return now;
}

} // namespace

double phase_filter::predict(double time) {
    carrier_state& s = d_state;
    const double span = time - s.time;
    s.time = time;
    s.phase += span * s.frequency;
    s.phase_variance +=
        span * (2 * s.covariance + span * s.frequency_variance + d_noise.phase_walk);
    s.covariance += span * s.frequency_variance;
    s.frequency_variance += span * d_noise.frequency_walk;
    return s.phase;
}

double phase_filter::update(double phase, double variance) {
    carrier_state& s = d_state;
    const double expected = s.phase_variance + variance;
    const double weight = 1 / expected;
    const double weighted_surprise = (phase - s.phase) * weight;
    s.phase += s.phase_variance * weighted_surprise;
    s.frequency += s.covariance * weighted_surprise;
    s.frequency_variance -= s.covariance * s.covariance * weight;
    s.covariance *= variance * weight;
    s.phase_variance *= variance * weight;
    return expected;
}

double smooth_phases(std::vector<phase_sample>& samples) {
    std::vector<phase_filter> forward;
    forward.reserve(samples.size());
    phase_filter filter(most_likely_oscillator(samples));
    for (const phase_sample& sample : samples) {
        filter.predict(sample.time);
        filter.update(sample.phase, sample.variance);
        forward.push_back(filter);
    }

    carrier_state smoothed = filter.state();
    samples.back().phase = smoothed.phase;
    for (size_t i = samples.size() - 1; i-- > 0;) {
        smoothed = smooth_back(forward[i], smoothed);
        samples[i].phase = smoothed.phase;
    }
    // At the middle of the frame, the later samples give as much information as the earlier ones,
    // so smoothing halves the forward filter's variance.
    return forward[forward.size() / 2].state().phase_variance / 2;
}

} // namespace gr::pmod3d
