// Tracks the carrier phase, the polarization and the DC that remain in the equaliser's output over
// a frame. The model is
//
//     z[n] = exp(j phase(n)) (A(n) x[n] + carrier leak) + receiver's DC + noise
//
// Here x[n] is the transmitted symbol and z[n] is the equaliser's output, both vectors of H and V.
// A(n) is a slowly changing 2x2 matrix, and the carrier leak is the transmitter's LO leakage.
//
// The model is fitted to the "references", which are the symbols that the receiver knows
// (references.h). The phase is estimated once per "block" of two pilot periods, or of 32 symbols if
// all symbols are known. A changes more slowly, and is estimated once per "span" of four blocks.
// Both estimates are smoothed over earlier and later references, so there is no loop that has to
// converge.
#pragma once

#include "sync/flat_fit.h"
#include "sync/phase_smoother.h"
#include "sync/references.h"

namespace gr::pmod3d {

class channel_tracker {
public:
    /// Fits the model to one frame. `equalized` and the symbols of `known` must outlive the use of
    /// the results. `carrier` is the frequency offset that was already removed, in radians per
    /// symbol. Removing it has turned the receiver's DC into a spur at the opposite frequency.
    void track(const dual_samples& equalized, const references& known, double carrier);

    /// Returns the equaliser's output with the phase, the carrier leak and the DC removed, which is
    /// A(n) x[n] + noise.
    const dual_samples& symbols() const { return d_clean; }
    /// Returns the length of a span in symbols. A is treated as constant within each span.
    size_t span() const { return blocks_per_span * d_block; }
    const matrix2& channel_at(size_t symbol) const { return d_channels[symbol / span()]; }
    /// positions() returns the symbol index of each reference. errors() returns the residual of the
    /// model at each reference, in the same order.
    const std::vector<uint32_t>& positions() const { return d_positions; }
    const dual_samples& errors() const { return d_errors; }
    /// Returns the 2x2 covariance of the residuals.
    const matrix2& noise() const { return d_noise; }
    /// Returns the linear SNR, averaged over the frame and over both polarizations.
    double snr() const { return snr_against(d_noise); }
    /// Returns the same mean SNR for a different noise covariance.
    double snr_against(const matrix2& noise) const;
    /// Returns the SNR loss, in dB, that is expected from the estimation errors of the phase and of
    /// A.
    double estimation_loss_db() const;
    /// Returns the ratio of 1 + SNR on the training (preamble and header) to 1 + SNR over the whole
    /// frame. Each is a geometric mean over the two polarizations. A ratio well above 1 means that
    /// the tracker lost the signal after the training.
    double shortfall() const;
    /// Returns the mean slope of the tracked phase, in radians per symbol.
    double frequency() const;

    /// Removes from symbols() the interference caused by a timing error of (offset + slope n)
    /// symbols at symbol n. The correction is exact to first order, and much faster than sampling
    /// and tracking again.
    void cancel_timing_error(double offset, double slope);

    /// Writes, for each reference, the output that the equaliser would have given without noise or
    /// interference. These values serve as targets for retraining the equaliser.
    void ideal_output(dual_samples& out) const;

private:
    static constexpr size_t blocks_per_span = 4;

    /// Sums over the references in one block or span.
    struct moments {
        /// The sums of z x^H and of x x^H.
        matrix2 cross, gram;
        /// The number of references, and the sum of their symbol indices.
        double count, total_time;

        void include(const moments& more);
        double time() const { return total_time / count; }
    };

    /// The model's constant terms, the carrier leak and the receiver's DC, at the scale of
    /// symbols().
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
    std::vector<matrix2> d_channels;    ///< one for each span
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
