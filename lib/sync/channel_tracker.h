// Follows what the equaliser leaves through a frame:
//
//     z[n] = exp(j phase(n)) (A(n) x[n] + carrier leak) + receiver's DC + noise
//
// The phase is estimated on blocks of two pilots, and the slower A on stretches of four blocks.
// Both use the references before and after, so there is no loop to settle.
#pragma once

#include "sync/flat_fit.h"
#include "sync/phase_smoother.h"
#include "sync/references.h"

namespace gr::pmod3d {

class channel_tracker {
public:
    /// `equalized` and `known` must outlast the results.
    /// `carrier` is the frequency already taken out, which turned the receiver's DC into a tone.
    void track(const dual_samples& equalized, const references& known, double carrier);

    /// The equaliser's output without the phase and the DC.
    const dual_samples& symbols() const { return d_clean; }
    /// A is taken as constant over each this many symbols.
    size_t span() const { return blocks_per_span * d_block; }
    const matrix2& channel_at(size_t symbol) const { return d_channels[symbol / span()]; }
    /// Of the references, and what the model leaves of each.
    const std::vector<uint32_t>& positions() const { return d_positions; }
    const dual_samples& errors() const { return d_errors; }
    const matrix2& noise() const { return d_noise; }
    /// The mean over the frame and both polarizations.
    double snr() const { return snr_against(d_noise); }
    double snr_against(const matrix2& noise) const;
    /// The SNR that the errors of the phase and of A are expected to cost.
    double estimation_loss_db() const;
    /// 1 + SNR as the training shows it, over that which is tracked through the frame.
    double shortfall() const;
    /// The phase's mean slope, in radians per symbol.
    double frequency() const;

    /// Takes out what a timing error of offset + slope n symbols has added to symbols(). It is
    /// right to first order, and much quicker than sampling and tracking again.
    void cancel_timing_error(double offset, double slope);

    /// What the equaliser would have put out for each reference, if it left no noise or
    /// interference.
    void ideal_output(dual_samples& out) const;

private:
    static constexpr size_t blocks_per_span = 4;

    /// Sums over the references in a span of time.
    struct moments {
        matrix2 cross, gram; ///< of z x^H and of x x^H
        double count, total_time;

        void include(const moments& more);
        double time() const { return total_time / count; }
    };

    /// The constant terms of the model, as they stand in symbols().
    struct offsets {
        jones_vector leak, spur;
    };

    void lay_out_blocks();
    void measure_blocks(const dual_samples& z);
    void follow_phase();
    void remeasure_phase();
    void refine();
    void remove_phase();
    void fit_channels();
    void measure_errors();
    offsets measure_noise();
    void remove_if_significant(const offsets& mean);
    void remove(const offsets& found);

    const dual_samples* d_equalized = nullptr;
    references d_known;
    double d_carrier = 0;
    size_t d_block = 0; ///< symbols

    std::vector<moments> d_blocks;
    std::vector<phase_sample> d_phases; ///< one for each block
    std::vector<float> d_angles;        ///< minus the phase of each symbol
    std::vector<matrix2> d_channels;    ///< one for each stretch
    matrix2 d_noise{};
    double d_phase_variance = 0, d_references_per_fit = 1;
    std::vector<uint32_t> d_positions;
    dual_samples d_errors, d_rotated;
    std::vector<float> d_spur_angles;
    offsets d_offsets{};
    dual_samples d_clean;
    std::vector<cfloat> d_slopes;
};

} // namespace gr::pmod3d
