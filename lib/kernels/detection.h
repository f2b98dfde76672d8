// Symbol detection for y = Hx + w. Each detector is built for one H, and is read-only afterwards.
// per_symbol_channel.h reuses the detectors for an H that changes with every symbol.
//
// A symbol's label is sphere_label * N + phase_label. Its pattern is the bits that it carries. The
// two are equal except in the coded packings.
#pragma once

#include "kernels/algebra.h"

#include <gnuradio/pmod3d/constellation.h>

#include <cstdint>
#include <vector>

namespace gr::pmod3d {

/// A constellation as the detectors see it: a list of states, each sent with 2^phase_bits
/// Gray-labelled phases. With no phase bits, it can hold any 2 to 256 points (a power of two).
struct symbol_set {
    symbol_set(const constellation& c); // NOLINT(google-explicit-constructor)
    symbol_set(std::vector<jones_vector> states, int phase_bits);

    int sphere_bits() const { return __builtin_ctz(states.size()); }
    int bits() const { return sphere_bits() + phase_bits; }
    /// Every symbol, at index sphere_label * N + phase_label.
    std::vector<jones_vector> points() const;
    /// Returns the same symbols as states of one phase each, ordered so that each label equals its
    /// pattern.
    symbol_set by_pattern() const;

    std::vector<jones_vector> states;
    int phase_bits;
    /// The label (the index into points()) of each bit pattern. Empty if every label equals its
    /// pattern.
    std::vector<uint8_t> labels;
};

/// The Gram matrix H^H R^-1 H of each symbol, where R is the noise covariance. The four arrays hold
/// the two diagonal entries, and the real and imaginary parts of the upper right entry. A detector
/// that was built for H = I accepts these with H^H R^-1 y in place of y, and then decides correctly
/// for each symbol's own H.
using gram_planes = std::array<const float*, 4>;

/// One matched filter for each state. With g = H state, the filter's output z = h y_H + v y_V is
/// g^H y, rotated in phase by half a PSK step. The filter's bias is -|g|^2 / 2. The symbol nearest
/// to y has the greatest metric bias + Re(z conj(phasor)).
struct matched_filters {
    struct filter {
        cfloat h, v;
        float bias;
    };

    matched_filters(const symbol_set& symbols, const matrix2& channel);
    /// Folds the matrix `front` into the filters, so that they act on front * y when given y.
    void absorb(const matrix2& front);
    /// Returns four weights for each state. Their dot product with a symbol's gram_planes entries
    /// is the state's bias.
    std::vector<std::array<float, 4>> gram_weights() const;

    std::vector<filter> filters;
    int phase_bits;
    /// The filters and biases have been divided by this gain, so that they do not overflow for any
    /// H.
    double scale;
};

/// The maximum-likelihood detector. It costs O(L) per symbol.
class joint_detector {
public:
    joint_detector(const symbol_set& symbols, const matrix2& channel) : d_bank(symbols, channel) {}
    /// Builds a detector for noise with this covariance.
    static joint_detector in_noise(const symbol_set& symbols, const matrix2& covariance,
                                   const matrix2& channel = identity_matrix);

    void detect(const cfloat* h, const cfloat* v, size_t count, uint8_t* sphere, uint8_t* phase,
                const gram_planes* grams = nullptr) const;

private:
    matched_filters d_bank;
};

enum class llr_rule : uint8_t {
    max_log,
    exact,
    /// Sums of approximate exponentials, at about the cost of max-log. The LLRs are within 0.2 of
    /// the exact ones up to a magnitude of 70, and never exceed 146.
    quick_sums,
};

/// Optional inputs, besides y, of a joint soft detector with the rule max_log or exact.
struct side_information {
    /// A priori LLRs, in the same layout as the output. With them, the output LLRs are extrinsic.
    const float* priors = nullptr;
    const gram_planes* grams = nullptr;
};

/// Returns the conjugate of each phase label's phasor. Like the matched filters, the phasors are
/// rotated by half a PSK step.
std::vector<cfloat> conjugate_phasors(int phase_bits);

/// Computes the LLRs of the patterns' bits, positive for 1. A sample that is not finite gets LLRs
/// of 0.
class soft_detector {
public:
    soft_detector(const symbol_set& symbols, const matrix2& channel, double snr_db, llr_rule rule);

    /// Builds a detector for noise with this covariance.
    static soft_detector in_noise(const symbol_set& symbols, const matrix2& covariance,
                                  llr_rule rule, const matrix2& channel = identity_matrix);

    /// Builds a soft cascade detector. The sphere bits' LLRs come from the equalised polarization
    /// alone, and the phase bits' LLRs assume the most likely state. `symbols.labels` must be
    /// empty.
    static soft_detector cascade(const symbol_set& symbols, const matrix2& channel, double snr_db);

    struct tables {
        matched_filters bank;
        llr_rule rule;
        float llr_scale;
        /// The result of conjugate_phasors(). Empty for max-log.
        std::vector<cfloat> phasors;
        /// For quick sums, the pattern of each label; otherwise empty.
        std::vector<uint8_t> patterns;
        /// For the cascade, the filter that equalises y and projects it on each state; otherwise
        /// empty.
        std::vector<std::array<cfloat, 2>> projections;
    };

    /// Bit b of symbol i goes to llrs[i * bits + b].
    void detect(const cfloat* h, const cfloat* v, size_t count, float* llrs) const;
    void detect(const cfloat* h, const cfloat* v, size_t count, side_information known,
                float* llrs) const;
    /// Bit b of symbol i goes to llrs[b * stride + i].
    void detect_planes(const cfloat* h, const cfloat* v, size_t count, float* llrs,
                       size_t stride) const;

private:
    tables d_tables;
    int d_bits;
};

struct cascade_options {
    bool equalize = true;
    std::string filter = "mmse";
    matrix2 noise_covariance = identity_matrix;

    /// Returns the matrix Q for which Q H state is the filter of the phase decision. Throws
    /// std::invalid_argument if an option is bad.
    matrix2 weighting() const;
};

/// The cascade detector. It picks the state with the nearest Stokes vector, and then the nearest
/// phase at the output of that state's filter.
class cascade_detector {
public:
    struct tables {
        std::array<cfloat, 4> equalizer;
        std::vector<std::array<float, 3>> directions;
        /// Re h, Im h, Re v and Im v of each state's filter, padded to whole vectors.
        std::array<std::vector<float>, 4> filters;
        int phase_bits;
    };

    cascade_detector(const constellation& c, const matrix2& channel,
                     const cascade_options& options);

    using inputs = std::array<const cfloat*, 2>;

    void detect(const cfloat* h, const cfloat* v, size_t count, uint8_t* sphere,
                uint8_t* phase) const {
        detect(inputs{h, v}, inputs{h, v}, count, sphere, phase);
    }
    /// Takes separate H and V inputs for the state decision and for the phase decision.
    void detect(inputs for_state, inputs for_phase, size_t count, uint8_t* sphere,
                uint8_t* phase) const;

    /// Returns the reason why the cascade will perform badly on this constellation, or an empty
    /// string if the constellation suits it.
    static std::string warning(const constellation& c);

private:
    tables d_tables;
};

} // namespace gr::pmod3d
