#include "kernels/quick_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/quick_sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/psk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

// The bits of a float, read as an integer, give its logarithm to within 0.06 nat, apart from a
// scale and an offset. The exponential uses this in reverse. A log-likelihood is expressed in
// integer steps and added to 2^23, which puts the steps in the float's lowest bits. Shifting them
// left then gives the bits of the likelihood.
constexpr int unused_bits = 8;
constexpr float steps_per_octave = 1 << (23 - unused_bits);
constexpr float steps_per_nat = steps_per_octave / 0.69314718F;
constexpr float steps_at_one = 0x1p23F + 127 * steps_per_octave;
/// Likelihoods run from e^-80, which is still a normal float, to e^60, whose sums are finite.
constexpr float fewest_steps = steps_at_one - 80 * steps_per_nat;
constexpr float most_steps = steps_at_one + 60 * steps_per_nat;

HWY_INLINE vfloat rough_exponential(vfloat steps) {
    // The lower bound is applied to the integer, because more of the CPU's execution units can do
    // that.
    const vint bits = hn::Max(hn::BitCast(di, steps), hn::BitCast(di, splat(fewest_steps)));
    return hn::BitCast(df, hn::ShiftLeft<unused_bits>(bits));
}

HWY_INLINE vfloat rough_log_ratio(vfloat above, vfloat below) {
    const vint difference = hn::BitCast(di, above) - hn::BitCast(di, below);
    return hn::ConvertTo(df, difference) * splat(1 / (steps_per_nat * (1 << unused_bits)));
}

/// Computes the metrics of all points of a constellation with 2^Bits phases. The metrics are in the
/// steps that rough_exponential() takes.
template <int Bits>
class metric_table {
public:
    explicit metric_table(const soft_detector::tables& t) : d_states(t.bank.filters.size()) {
        // If a metric exceeded this many nats, its rounding error could make a likelihood overflow.
        constexpr float most_nats = 3e7F;
        float largest_bias = 1e-30F;
        for (const matched_filters::filter& filter : t.bank.filters)
            largest_bias = std::max(largest_bias, -filter.bias);
        const float scale = std::min(t.llr_scale, most_nats / largest_bias) * steps_per_nat;
        d_energy_scale = float(std::min(scale / (2 * t.bank.scale), 1e38));

        // The filters are rotated in phase so that each state's first point lies on the real axis.
        const cfloat rotation = t.phasors[0] * scale;
        for (size_t l = 0; l < d_states; ++l) {
            const auto& [h, v, bias] = t.bank.filters[l];
            const cfloat rotated_h = times(h, rotation);
            const cfloat rotated_v = times(v, rotation);
            d_filters[l] = {rotated_h.real(), rotated_h.imag(), rotated_v.real(), rotated_v.imag(),
                            bias * scale};
        }
        for (int n = 0; n < phases; ++n) {
            const int label = n ^ (n >> 1);
            d_phasors[n] = times(std::conj(t.phasors[label]), t.phasors[0]);
            for (size_t l = 0; l < d_states; ++l)
                d_places[l * phases + n] = t.patterns[l * phases + label] * lanes;
        }
    }

    /// Returns an upper bound on the metrics: the metric that a point exactly at y would have.
    HWY_INLINE vfloat ceiling(vcomplex yh, vcomplex yv) const {
        return (norm(yh) + norm(yv)) * splat(d_energy_scale);
    }

    HWY_NOINLINE vfloat best(vcomplex yh, vcomplex yv) const {
        vfloat top = splat(-INFINITY);
        for_each(yh, yv, hn::Zero(df),
                 [&](uint32_t, vfloat metric) HWY_ATTR { top = hn::Max(top, metric); });
        return top;
    }

    /// Writes each pattern's likelihood, scaled so that a metric of `top` gives the largest value,
    /// e^60.
    HWY_INLINE void find_likelihoods(vcomplex yh, vcomplex yv, vfloat top,
                                     vfloat* likelihoods) const {
        auto* floats = reinterpret_cast<float*>(likelihoods);
        for_each(yh, yv, splat(most_steps) - top, [&](uint32_t place, vfloat steps) HWY_ATTR {
            hn::Store(rough_exponential(steps), df, floats + place);
        });
    }

private:
    static constexpr int phases = 1 << Bits;

    /// Calls visit(place, offset + metric) for each point.
    template <class Visitor>
    HWY_INLINE void for_each(vcomplex yh, vcomplex yv, vfloat offset, Visitor visit) const {
        const uint32_t* places = d_places;
        for (size_t l = 0, states = d_states; l < states; ++l, places += phases) {
            const filter& its = d_filters[l];
            const vcomplex z = combine({its.h_re, its.h_im}, yh, {its.v_re, its.v_im}, yv);
            const vfloat level = splat(its.bias) + offset;
            if constexpr (phases == 1)
                visit(places[0], level + z.re);
            for (int n = 0; n < phases / 2; ++n) {
                vfloat along = n == 0 ? z.re : z.im;
                if (n != 0 && 4 * n != phases)
                    along = hn::MulAdd(z.im, splat(d_phasors[n].imag()),
                                       z.re * splat(d_phasors[n].real()));
                visit(places[n], level + along);
                visit(places[n + phases / 2], level - along);
            }
        }
    }

    /// The parts are plain floats, because an array of std::complex would be zeroed first.
    struct filter {
        float h_re, h_im, v_re, v_im, bias;
    };

    size_t d_states;
    float d_energy_scale;
    filter d_filters[256 / phases];
    cfloat d_phasors[phases];
    /// For each state and phase, the offset in floats of its pattern's vector of likelihoods.
    uint32_t d_places[256];
};

/// Computes the LLRs of the last two bits from the likelihoods of 4 * `groups` patterns. It then
/// replaces each group of four by its sum, which marginalises those two bits out.
HWY_INLINE void take_last_bits(vfloat* likelihoods, size_t groups, vfloat* llrs) {
    vfloat s00 = hn::Zero(df), s01 = s00, s10 = s00, s11 = s00;
    for (size_t group = 0; group < groups; ++group) {
        const vfloat* its = likelihoods + 4 * group;
        s00 = s00 + its[0];
        s01 = s01 + its[1];
        s10 = s10 + its[2];
        s11 = s11 + its[3];
        likelihoods[group] = (its[0] + its[1]) + (its[2] + its[3]);
    }
    llrs[0] = rough_log_ratio(s10 + s11, s00 + s01);
    llrs[1] = rough_log_ratio(s01 + s11, s00 + s10);
}

/// Computes the LLRs of all bits, overwriting the likelihoods. Returns the likelihoods' total.
HWY_INLINE vfloat find_llrs(vfloat* likelihoods, int bits, vfloat* llrs) {
    for (int bit = bits - 2; bit >= 0; bit -= 2)
        take_last_bits(likelihoods, size_t(1) << bit, llrs + bit);
    if (bits % 2 == 0)
        return likelihoods[0];
    llrs[0] = rough_log_ratio(likelihoods[1], likelihoods[0]);
    return likelihoods[0] + likelihoods[1];
}

template <int Bits>
void quick_sums_with(const soft_detector::tables& t, const cfloat* h, const cfloat* v, size_t count,
                     float* out, size_t stride) {
    const int bits = __builtin_ctz(t.patterns.size());
    const metric_table<Bits> table(t);
    for (size_t i = 0; i < count; i += lanes) {
        const vcomplex yh = load(h + i, count - i);
        const vcomplex yv = load(v + i, count - i);
        vfloat likelihoods[256], llrs[8];
        // Nearly every sample is so close to some point that the upper bound can stand in for the
        // best metric. The best metric is searched for only if the likelihoods come out too small.
        vfloat top = table.ceiling(yh, yv);
        table.find_likelihoods(yh, yv, top, likelihoods);
        const vmask is_far = find_llrs(likelihoods, bits, llrs) < splat(1.0F);
        if (HWY_UNLIKELY(!hn::AllFalse(df, is_far))) {
            top = hn::IfThenElse(is_far, table.best(yh, yv), top);
            table.find_likelihoods(yh, yv, top, likelihoods);
            find_llrs(likelihoods, bits, llrs);
        }
        const vmask usable = hn::IsFinite(yh.re + yh.im + yv.re + yv.im + top);
        for (int bit = 0; bit < bits; ++bit)
            store(hn::IfThenElseZero(usable, llrs[bit]), out + bit * stride + i, count - i);
    }
}

void quick_sums(const soft_detector::tables& t, const cfloat* h, const cfloat* v, size_t count,
                float* out, size_t stride) {
    with_phase_bits(t.bank.phase_bits, [&](auto bits) HWY_ATTR {
        quick_sums_with<bits()>(t, h, v, count, out, stride);
    });
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(quick_sums);

void detect_by_quick_sums(const soft_detector::tables& tables, const cfloat* h, const cfloat* v,
                          size_t count, float* llrs, size_t stride) {
    HWY_DYNAMIC_DISPATCH(quick_sums)(tables, h, v, count, llrs, stride);
}

} // namespace gr::pmod3d
#endif
