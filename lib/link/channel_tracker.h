// Follows what the equaliser leaves through a frame:
//
//     z[n] = exp(j phase(n)) (A(n) x[n] + carrier leak) + receiver's DC + noise
//
// The phase is estimated on blocks of 32 symbols, and the slower A on stretches of 128. Both use
// the references before and after, so there is no loop to settle.
#pragma once

#include "link/flat_fit.h"
#include "link/phase_smoother.h"

namespace gr::pmod3d {

/// The timing error at symbol n is offset + slope n symbols, positive if sampled late.
struct timing_error {
    double offset, slope;
    /// The interference that it causes, relative to the noise.
    double harm;
};

class channel_tracker {
public:
    static constexpr size_t stretch = 128;

    /// Uses the training and the pilots of `known`, or with `decided` all of its symbols.
    /// `carrier` is the frequency already taken out, which turned the receiver's DC into a tone.
    void track(const dual_samples& equalized, const dual_samples& known, bool decided,
               double carrier);

    /// The equaliser's output without the phase and the DC.
    const dual_samples& symbols() const { return d_clean; }
    /// A, for the stretch that holds `symbol`.
    const matrix2& channel_at(size_t symbol) const;
    const matrix2& noise() const { return d_noise; }
    /// The phase's mean slope, in radians a symbol.
    double frequency() const;

    timing_error measure_timing() const;

    /// What the equaliser would have put out if it left no noise or interference.
    void ideal_output(dual_samples& out) const;

private:
    /// Sums over the references in a span of time.
    struct moments {
        matrix2 cross, gram; ///< of z x^H and of x x^H
        double weight, time; ///< their number, and their mean index
    };

    template <class Visitor>
    void for_references(size_t first, size_t end, Visitor visit) const;
    void measure_blocks(const dual_samples& z);
    void follow_phase();
    void remeasure_phase();
    void refine();
    void remove_phase();
    void fit_channels();
    void measure_noise();
    void remove_dc(const jones_vector& leak, const jones_vector& tone);

    const dual_samples *d_equalized = nullptr, *d_known = nullptr;
    bool d_decided = false;
    double d_carrier = 0;

    std::vector<moments> d_blocks;
    std::vector<phase_sample> d_phases;
    std::vector<float> d_angles; ///< minus the phase of each symbol
    std::vector<matrix2> d_channels;
    matrix2 d_noise{};
    jones_vector d_leak{}, d_tone{};
    dual_samples d_clean;
};

} // namespace gr::pmod3d
