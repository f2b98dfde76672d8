// For exact LLRs, the likelihoods are arranged in a table. A label's first bits give the row, and
// its last bits the column. Each bit's sums then come from the row totals or from the column
// totals.
#include "kernels/table_llrs.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/table_llrs.cc"
#include <hwy/foreach_target.h>

#include "kernels/biases-inl.h"
#include "kernels/max_log-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

constexpr float nats_per_octave = 0.693147181F;

/// The number size * 2^octaves, where `octaves` is an integer. The separate exponent prevents
/// underflow at any SNR.
struct likelihood {
    vfloat size, octaves;
};

HWY_INLINE likelihood power_of_two(vfloat exponent) {
    const vfloat octaves = hn::Round(exponent);
    const vfloat rest = exponent - octaves;
    // A polynomial fit to 2^rest, accurate to 5e-6.
    vfloat size = splat(0.00955353F);
    for (const float term : {0.05587396F, 0.24024736F, 0.69312766F, 0.99999942F})
        size = hn::MulAdd(size, rest, splat(term));
    return {size, octaves};
}

/// Adds a term to a total whose exponent is at least as large as the term's.
HWY_INLINE void add_term(const likelihood& term, likelihood& total) {
    // Adding 2^23 puts a small integer in a float's lowest bits, from where a shift makes it an
    // exponent. The integer is doubled, and bounded with an integer instruction, so that the steps
    // spread over several of the CPU's execution units.
    constexpr float to_exponent = 0x1p23F + 2 * 127, negligible = to_exponent - 2 * 64;
    const vfloat placed = hn::MulAdd(term.octaves - total.octaves, splat(2.0F), splat(to_exponent));
    const vint bounded = hn::Max(hn::BitCast(di, placed), hn::BitCast(di, splat(negligible)));
    const vint factor = hn::ShiftLeft<22>(bounded);
    total.size = hn::MulAdd(term.size, hn::BitCast(df, factor), total.size);
}

/// Returns the sum of `Count` terms that lie `step` elements apart.
template <int Count>
HWY_INLINE likelihood total_of(const likelihood* terms, int step) {
    likelihood total{hn::Zero(df), terms[0].octaves};
    for (int k = 1; k < Count; ++k)
        total.octaves = hn::Max(total.octaves, terms[k * step].octaves);
    for (int k = 0; k < Count; ++k)
        add_term(terms[k * step], total);
    return total;
}

/// Computes the LLRs of `Bits` bits from the likelihoods of all 2^Bits labels.
template <int Bits>
HWY_INLINE void find_llrs(const likelihood* table, vfloat* llrs) {
    if constexpr (Bits == 1) {
        llrs[0] = hn::MulAdd(table[1].octaves - table[0].octaves, splat(nats_per_octave),
                             minus_log(table[0].size / table[1].size));
    } else {
        constexpr int row_bits = Bits / 2, column_bits = Bits - row_bits;
        constexpr int rows = 1 << row_bits, columns = 1 << column_bits;
        likelihood by_row[rows], by_column[columns];
        for (int row = 0; row < rows; ++row)
            by_row[row] = total_of<columns>(table + row * columns, 1);
        for (int column = 0; column < columns; ++column)
            by_column[column] = total_of<rows>(table + column, columns);
        find_llrs<row_bits>(by_row, llrs);
        find_llrs<column_bits>(by_column, llrs + row_bits);
    }
}

template <int Bits = 1>
HWY_NOINLINE void find_llrs(int bits, const likelihood* table, vfloat* llrs) {
    if (bits == Bits)
        find_llrs<Bits>(table, llrs);
    else if constexpr (Bits < 8)
        find_llrs<Bits + 1>(bits, table, llrs);
}

/// Calls put(label, metric) for each point. The metric is the point's log-likelihood in octaves,
/// that is, to base 2.
template <class Biases, class Put>
HWY_INLINE void for_each_metric(const soft_detector::tables& t, const Biases& biases, vcomplex yh,
                                vcomplex yv, Put put) {
    const vfloat scale = splat(t.llr_scale / nats_per_octave);
    const vcomplex scaled_h{yh.re * scale, yh.im * scale};
    const vcomplex scaled_v{yv.re * scale, yv.im * scale};
    size_t label = 0, state = 0;
    for (const matched_filters::filter& filter : t.bank.filters) {
        const vcomplex z = combine(filter.h, scaled_h, filter.v, scaled_v);
        const vfloat bias = biases.of(state++) * scale;
#pragma GCC unroll 4
        for (const cfloat& phasor : t.phasors)
            put(label++, hn::NegMulAdd(z.im, splat(phasor.imag()),
                                       hn::MulAdd(z.re, splat(phasor.real()), bias)));
    }
}

/// Writes each label's a priori log-probability in octaves, with 0 for the likeliest label. The
/// metrics that decide an LLR then stay small, however large the other bits' priors are.
HWY_INLINE void write_prior_metrics(const vfloat* priors, int bits, vfloat* metrics) {
    metrics[0] = hn::Zero(df);
    for (int k = bits - 1, size = 1; k >= 0; --k, size *= 2) {
        const vfloat octaves = priors[k] * splat(1 / nats_per_octave);
        const vfloat if_one = hn::Min(octaves, hn::Zero(df)), if_zero = if_one - octaves;
        for (int rest = 0; rest < size; ++rest) {
            metrics[size + rest] = metrics[rest] + if_one;
            metrics[rest] = metrics[rest] + if_zero;
        }
    }
}

/// Computes the a posteriori LLRs of one vector of symbols. `priors` may be null.
template <class Biases>
HWY_INLINE void find_posteriors(const soft_detector::tables& t, const Biases& biases, vcomplex yh,
                                vcomplex yv, int bits, const vfloat* priors, vfloat* llrs) {
    vfloat metrics[256];
    if (priors)
        write_prior_metrics(priors, bits, metrics);
    const auto with_prior = [&](size_t label, vfloat metric)
                                HWY_ATTR { return priors ? metric + metrics[label] : metric; };
    if (t.rule == llr_rule::exact) {
        likelihood table[256];
        for_each_metric(t, biases, yh, yv, [&](size_t label, vfloat metric) HWY_ATTR {
            table[label] = power_of_two(with_prior(label, metric));
        });
        return find_llrs(bits, table, llrs);
    }
    for_each_metric(t, biases, yh, yv, [&](size_t label, vfloat metric) HWY_ATTR {
        metrics[label] = with_prior(label, metric);
    });
    bit_metrics best;
    find_best_by_bit(metrics, bits, best);
    for (int k = 0; k < bits; ++k)
        llrs[k] = (best[k][1] - best[k][0]) * splat(nats_per_octave);
}

template <class Biases>
void table_llrs_with(const soft_detector::tables& t, Biases biases, const cfloat* h,
                     const cfloat* v, size_t count, const float* prior_planes, float* out,
                     size_t stride) {
    // A larger prior would leave too few digits for the extrinsic LLR.
    const vfloat largest_prior = splat(1000.0F);
    const int bits = t.bank.phase_bits + __builtin_ctz(t.bank.filters.size());
    for (size_t i = 0; i < count; i += lanes) {
        const vcomplex yh = load(h + i, count - i);
        const vcomplex yv = load(v + i, count - i);
        biases.move_to(i, count - i);
        vfloat priors[8], llrs[8];
        for (int k = 0; k < bits && prior_planes; ++k) {
            const vfloat given = load(prior_planes + k * stride + i, count - i);
            priors[k] = hn::IfThenZeroElse(hn::IsNaN(given),
                                           hn::Clamp(given, hn::Neg(largest_prior), largest_prior));
        }
        find_posteriors(t, biases, yh, yv, bits, prior_planes ? priors : nullptr, llrs);
        const vmask usable = hn::IsFinite(yh.re + yh.im + yv.re + yv.im);
        for (int k = 0; k < bits; ++k) {
            const vfloat llr = prior_planes ? llrs[k] - priors[k] : llrs[k];
            store(hn::IfThenElseZero(hn::And(usable, hn::IsFinite(llr)), llr), out + k * stride + i,
                  count - i);
        }
    }
}

void table_llrs(const soft_detector::tables& t, const cfloat* h, const cfloat* v, size_t count,
                side_information known, float* out, size_t stride) {
    if (known.grams)
        table_llrs_with(t, varying_biases(t.bank, *known.grams), h, v, count, known.priors, out,
                        stride);
    else
        table_llrs_with(t, fixed_biases(t.bank), h, v, count, known.priors, out, stride);
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(table_llrs);

void detect_by_table(const soft_detector::tables& tables, const cfloat* h, const cfloat* v,
                     size_t count, side_information known, float* llrs, size_t stride) {
    HWY_DYNAMIC_DISPATCH(table_llrs)(tables, h, v, count, known, llrs, stride);
}

} // namespace gr::pmod3d
#endif
