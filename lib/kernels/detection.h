// Symbol detection for y = Hx + w. Each class is built for one H and is then read-only.
// per_symbol_channel.h uses them for an H that changes with every symbol.
#pragma once

#include "kernels/algebra.h"

#include <gnuradio/pmod3d/constellation.h>

#include <cstdint>
#include <vector>

namespace gr::pmod3d {

/// What detection needs of a constellation: states, each sent with 2^phase_bits Gray-labelled
/// phases. With no phase bits, any set of 2 to 256 points (a power of two) will do.
struct symbol_set {
    symbol_set(const constellation& c); // NOLINT(google-explicit-constructor)
    symbol_set(std::vector<jones_vector> states, int phase_bits);

    int sphere_bits() const { return __builtin_ctz(states.size()); }
    int bits() const { return sphere_bits() + phase_bits; }
    /// Every symbol, at index sphere_label * N + phase_label.
    std::vector<jones_vector> points() const;
    /// The same symbols as states with one phase each, so that their labels are their patterns.
    symbol_set by_pattern() const;

    std::vector<jones_vector> states;
    int phase_bits;
    /// The index into points() of each bit pattern. Empty if the two are equal.
    std::vector<uint8_t> labels;
};

/// H^H R^-1 H for each symbol of a run, as four arrays: its two diagonal entries, and the real and
/// imaginary part of the upper one. A detector that was built for the identity takes these, with
/// H^H R^-1 y in place of y, and then decides for that symbol's H and the noise covariance R.
using gram_planes = std::array<const float*, 4>;

/// For each state, with g = H state: z = h y_H + v y_V is g^H y, turned by half a PSK step, and
/// bias is -|g|^2 / 2. The nearest symbol has the greatest bias + Re(z conj(phasor)).
struct matched_filters {
    struct filter {
        cfloat h, v;
        float bias;
    };

    matched_filters(const symbol_set& symbols, const matrix2& channel);
    /// Makes the filters act on `front` y in place of y.
    void absorb(const matrix2& front);
    /// For each state, what gram_planes are multiplied by to give its bias.
    std::vector<std::array<float, 4>> gram_weights() const;

    std::vector<filter> filters;
    int phase_bits;
    /// The filters are divided by this, so that no gain of H overflows them.
    double scale;
};

/// Maximum likelihood at O(L) a symbol.
class joint_detector {
public:
    joint_detector(const symbol_set& symbols, const matrix2& channel) : d_bank(symbols, channel) {}
    /// For noise with this covariance.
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
    /// Within 0.2 of exact up to a size of 70, and no larger than 146, at about the cost of
    /// max-log.
    quick_sums,
};

/// What a joint detector of max-log or exact LLRs may know besides y.
struct side_information {
    /// A priori LLRs, laid out as the output, which then is extrinsic.
    const float* priors = nullptr;
    const gram_planes* grams = nullptr;
};

/// The conjugate of each phase label's phasor, turned by half a step as the matched filters are.
std::vector<cfloat> conjugate_phasors(int phase_bits);

/// LLRs of the patterns' bits, positive for 1; all 0 for a sample that is not finite.
class soft_detector {
public:
    soft_detector(const symbol_set& symbols, const matrix2& channel, double snr_db, llr_rule rule);

    /// For noise with this covariance.
    static soft_detector in_noise(const symbol_set& symbols, const matrix2& covariance,
                                  llr_rule rule, const matrix2& channel = identity_matrix);

    /// LLRs as the cascade sees them: the sphere bits from the equalised polarization alone, and
    /// the phase bits given the state that wins there. Not for symbols with a table of labels.
    static soft_detector cascade(const symbol_set& symbols, const matrix2& channel, double snr_db);

    struct tables {
        matched_filters bank;
        llr_rule rule;
        float llr_scale;
        /// The conjugate of each phase label's turned phasor. Empty for max-log.
        std::vector<cfloat> phasors;
        /// For quick sums, the pattern of each label; otherwise empty.
        std::vector<uint8_t> patterns;
        /// For the cascade, the equalised projection on each state; otherwise empty.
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

    /// The phase's filter is this times the state as it arrives. Throws if an option is bad.
    matrix2 weighting() const;
};

/// The nearest Stokes vector, then the nearest phase behind that state's filter.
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
    /// Each of the two decisions from an H and a V of its own.
    void detect(inputs for_state, inputs for_phase, size_t count, uint8_t* sphere,
                uint8_t* phase) const;

    /// Why the cascade will do badly on this constellation; empty if it suits.
    static std::string warning(const constellation& c);

private:
    tables d_tables;
};

} // namespace gr::pmod3d
