// The SIMD loop for max-log LLRs, and the choice among the implementations of each llr_rule.
#include "kernels/detection.h"
#include "kernels/quick_sums.h"
#include "kernels/table_llrs.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/soft.cc"
#include <hwy/foreach_target.h>

#include "kernels/max_log-inl.h"
#include "kernels/psk-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// The best metric for each value of each phase bit, over the states added so far.
template <int Bits>
struct phase_metrics {
    vfloat best[Bits + 1][2];

    HWY_INLINE phase_metrics() {
        for (auto& pair : best)
            pair[0] = pair[1] = splat(-INFINITY);
    }

    /// Adds a state, given its matched filter's output. Returns that state's best metric.
    HWY_INLINE vfloat add_state(vcomplex z, vfloat bias) {
        vmask bits[Bits + 1];
        vfloat rivals[Bits + 1];
        const vfloat metric = fold_psk<Bits>(z, bias, [&](int k, vmask bit, vfloat rival) HWY_ATTR {
            bits[k] = bit;
            rivals[k] = rival;
        });
        for (int k = 0; k < Bits; ++k) {
            best[k][0] = hn::Max(best[k][0], hn::IfThenElse(bits[k], rivals[k], metric));
            best[k][1] = hn::Max(best[k][1], hn::IfThenElse(bits[k], metric, rivals[k]));
        }
        return metric;
    }
};

template <int Bits>
HWY_INLINE void find_bit_metrics(const soft_detector::tables& t, vcomplex yh, vcomplex yv,
                                 bit_metrics& best) {
    const size_t states = t.bank.filters.size();
    const matched_filters::filter* filters = t.bank.filters.data();
    vfloat by_state[256];
    phase_metrics<Bits> phases;
    if (t.projections.empty()) {
        for (size_t l = 0; l < states; ++l)
            by_state[l] = phases.add_state(combine(filters[l].h, yh, filters[l].v, yv),
                                           splat(filters[l].bias));
    } else {
        vcomplex winner = splat(cfloat());
        vfloat top = splat(-1.0F);
        for (size_t l = 0; l < states; ++l) {
            by_state[l] = hn::Sqrt(norm(combine(t.projections[l][0], yh, t.projections[l][1], yv)));
            winner = choose(by_state[l] > top, combine(filters[l].h, yh, filters[l].v, yv), winner);
            top = hn::Max(top, by_state[l]);
        }
        phases.add_state(winner, hn::Zero(df));
    }
    const int sphere_bits = __builtin_ctz(states);
    find_best_by_bit(by_state, sphere_bits, best);
    for (int k = 0; k < Bits; ++k) {
        best[sphere_bits + k][0] = phases.best[k][0];
        best[sphere_bits + k][1] = phases.best[k][1];
    }
}

template <int Bits>
void detect_soft_with(const soft_detector::tables& t, const cfloat* h, const cfloat* v,
                      size_t count, float* out, size_t stride) {
    const int bits = Bits + __builtin_ctz(t.bank.filters.size());
    const float llr_scale = t.llr_scale;
    for (size_t i = 0; i < count; i += lanes) {
        const vcomplex yh = load(h + i, count - i), yv = load(v + i, count - i);
        bit_metrics best;
        find_bit_metrics<Bits>(t, yh, yv, best);
        vfloat llrs[8];
        for (int k = 0; k < bits; ++k)
            llrs[k] = (best[k][1] - best[k][0]) * splat(llr_scale);
        const vmask usable = hn::IsFinite(yh.re + yh.im + yv.re + yv.im);
        for (int k = 0; k < bits; ++k)
            store(hn::IfThenElseZero(hn::And(usable, hn::IsFinite(llrs[k])), llrs[k]),
                  out + k * stride + i, count - i);
    }
}

void detect_soft(const soft_detector::tables& t, const cfloat* h, const cfloat* v, size_t count,
                 float* out, size_t stride) {
    with_phase_bits(t.bank.phase_bits, [&](auto bits) HWY_ATTR {
        detect_soft_with<bits()>(t, h, v, count, out, stride);
    });
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {
namespace {

constexpr size_t batch = 256;

template <size_t Bits = 1>
void interleave_planes(size_t bits, const float* planes, size_t count, float* llrs) {
    if (bits == Bits) {
        for (size_t i = 0; i < count; ++i)
            for (size_t k = 0; k < Bits; ++k)
                llrs[i * Bits + k] = planes[k * batch + i];
    } else if constexpr (Bits < 8) {
        interleave_planes<Bits + 1>(bits, planes, count, llrs);
    }
}

} // namespace

HWY_EXPORT(detect_soft);

void soft_detector::detect_planes(const cfloat* h, const cfloat* v, size_t count, float* llrs,
                                  size_t stride) const {
    if (d_tables.rule == llr_rule::quick_sums)
        return detect_by_quick_sums(d_tables, h, v, count, llrs, stride);
    if (d_tables.rule == llr_rule::exact)
        return detect_by_table(d_tables, h, v, count, {}, llrs, stride);
    HWY_DYNAMIC_DISPATCH(detect_soft)(d_tables, h, v, count, llrs, stride);
}

void soft_detector::detect(const cfloat* h, const cfloat* v, size_t count, float* llrs) const {
    HWY_ALIGN_MAX float planes[8 * batch];
    for (size_t first = 0; first < count; first += batch) {
        const size_t size = std::min(batch, count - first);
        detect_planes(h + first, v + first, size, planes, batch);
        interleave_planes(d_bits, planes, size, llrs + first * d_bits);
    }
}

void soft_detector::detect(const cfloat* h, const cfloat* v, size_t count, side_information known,
                           float* llrs) const {
    // The fast max-log loop considers only the best phases of each state, which is not enough with
    // priors. So this overload always evaluates every point.
    tables with_phasors = d_tables;
    with_phasors.phasors = conjugate_phasors(d_tables.bank.phase_bits);
    HWY_ALIGN_MAX float planes[8 * batch], priors[8 * batch];
    for (size_t first = 0; first < count; first += batch) {
        const size_t size = std::min(batch, count - first);
        for (int k = 0; k < d_bits && known.priors; ++k)
            for (size_t i = 0; i < size; ++i)
                priors[k * batch + i] = known.priors[(first + i) * d_bits + k];
        gram_planes grams{};
        for (size_t k = 0; k < grams.size() && known.grams; ++k)
            grams[k] = (*known.grams)[k] + first;
        const side_information part{known.priors ? priors : nullptr,
                                    known.grams ? &grams : nullptr};
        detect_by_table(with_phasors, h + first, v + first, size, part, planes, batch);
        interleave_planes(d_bits, planes, size, llrs + first * d_bits);
    }
}

} // namespace gr::pmod3d
#endif
