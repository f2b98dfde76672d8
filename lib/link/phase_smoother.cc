#include "link/phase_smoother.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// How fast the frequency may wander, in (rad/symbol)^2 a symbol: enough to follow a drift of
/// 1e-8 cycles/symbol^2.
constexpr double frequency_walk = 2e-11;

} // namespace

double phase_filter::predict(double time) {
    const double span = time - d_time;
    d_time = time;
    d_phase += span * d_frequency;
    d_pp += span * (2 * d_pf + span * d_ff + d_walk);
    d_pf += span * d_ff;
    d_ff += span * frequency_walk;
    return d_phase;
}

double phase_filter::update(double phase, double variance) {
    const double total = d_pp + variance, weight = 1 / total, surprise = (phase - d_phase) * weight;
    d_phase += d_pp * surprise;
    d_frequency += d_pf * surprise;
    d_ff -= d_pf * d_pf * weight;
    d_pf *= variance * weight;
    d_pp *= variance * weight;
    return total;
}

void smooth_phases(std::vector<phase_sample>& samples) {
    // All three run in one loop, where their divisions overlap.
    constexpr double usual = phase_filter::usual_walk;
    phase_filter rivals[] = {phase_filter(usual / 300), phase_filter(usual),
                             phase_filter(usual * 20)};
    double misfits[3] = {}, spreads[3] = {1, 1, 1};
    for (const phase_sample& sample : samples) {
        for (int k = 0; k < 3; ++k) {
            const double surprise = sample.phase - rivals[k].predict(sample.time);
            const double total = rivals[k].update(sample.phase, sample.variance);
            misfits[k] += surprise * surprise / total;
            spreads[k] *= total / sample.variance;
            if (spreads[k] > 1e100)
                misfits[k] += std::log(spreads[k]), spreads[k] = 1;
        }
    }
    int best = 0;
    for (int k = 0; k < 3; ++k) {
        misfits[k] += std::log(spreads[k]);
        best = misfits[k] < misfits[best] ? k : best;
    }

    std::vector<phase_filter> states;
    states.reserve(samples.size());
    phase_filter filter(rivals[best].d_walk);
    for (const phase_sample& sample : samples) {
        filter.predict(sample.time);
        filter.update(sample.phase, sample.variance);
        states.push_back(filter);
    }
    // Rauch, Tung and Striebel's backward pass.
    double phase = filter.d_phase, frequency = filter.d_frequency;
    samples.back().phase = phase;
    for (size_t i = samples.size() - 1; i-- > 0;) {
        const phase_filter& now = states[i];
        phase_filter next = now;
        const double phase_gap = phase - next.predict(samples[i + 1].time);
        const double frequency_gap = frequency - next.d_frequency;
        const double scale = 1 / (next.d_pp * next.d_ff - next.d_pf * next.d_pf);
        const double a = (next.d_ff * phase_gap - next.d_pf * frequency_gap) * scale;
        const double b = (next.d_pp * frequency_gap - next.d_pf * phase_gap) * scale +
                         (next.d_time - now.d_time) * a;
        samples[i].phase = phase = now.d_phase + now.d_pp * a + now.d_pf * b;
        frequency = now.d_frequency + now.d_pf * a + now.d_ff * b;
    }
}

} // namespace gr::pmod3d
