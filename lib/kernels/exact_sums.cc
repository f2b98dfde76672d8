// The likelihoods stand in a table, whose row is a label's first bits and whose column its last.
// Each bit's sums then come from the totals of the rows, or from those of the columns.
#include "kernels/exact_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/exact_sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

constexpr float nats_an_octave = 0.693147181F;

/// size times 2^octaves, where octaves is whole. No SNR makes it underflow.
struct likelihood {
    vfloat size, octaves;
};

HWY_INLINE likelihood power_of_two(vfloat exponent) {
    const vfloat octaves = hn::Round(exponent);
    const vfloat rest = exponent - octaves;
    // A fit to 2^rest, right to 5e-6.
    vfloat size = splat(0.00955353F);
    for (const float term : {0.05587396F, 0.24024736F, 0.69312766F, 0.99999942F})
        size = hn::MulAdd(size, rest, splat(term));
    return {size, octaves};
}

/// Adds a term to a total that has at least as many octaves.
HWY_INLINE void add_term(const likelihood& term, likelihood& total) {
    // Adding 2^23 puts a small whole number in the lowest bits, from where it becomes an exponent.
    // It is doubled, and bounded as an integer, so that the steps share no one unit of the CPU.
    constexpr float to_exponent = 0x1p23F + 2 * 127, negligible = to_exponent - 2 * 64;
    const vfloat placed = hn::MulAdd(term.octaves - total.octaves, splat(2.0F), splat(to_exponent));
    const vint bounded = hn::Max(hn::BitCast(di, placed), hn::BitCast(di, splat(negligible)));
    const vint factor = hn::ShiftLeft<22>(bounded);
    total.size = hn::MulAdd(term.size, hn::BitCast(df, factor), total.size);
}

/// Of `Count` terms, `step` apart.
template <int Count>
HWY_INLINE likelihood total_of(const likelihood* terms, int step) {
    likelihood total{hn::Zero(df), terms[0].octaves};
    for (int k = 1; k < Count; ++k)
        total.octaves = hn::Max(total.octaves, terms[k * step].octaves);
    for (int k = 0; k < Count; ++k)
        add_term(terms[k * step], total);
    return total;
}

/// From the likelihoods of all labels of this many bits.
template <int Bits>
HWY_INLINE void find_llrs(const likelihood* table, vfloat* llrs) {
    if constexpr (Bits == 1) {
        llrs[0] = hn::MulAdd(table[1].octaves - table[0].octaves, splat(nats_an_octave),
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

void exact_sums(const soft_detector::tables& t, const cfloat* h, const cfloat* v, size_t count,
                float* out, size_t stride) {
    const int bits = t.bank.phase_bits + __builtin_ctz(t.bank.filters.size());
    const vfloat scale = splat(t.llr_scale / nats_an_octave);
    for (size_t i = 0; i < count; i += lanes) {
        const vcomplex yh = load(h + i, count - i);
        const vcomplex yv = load(v + i, count - i);
        likelihood table[256];
        likelihood* next = table;
        const vcomplex scaled_h{yh.re * scale, yh.im * scale};
        const vcomplex scaled_v{yv.re * scale, yv.im * scale};
        for (const matched_filters::filter& filter : t.bank.filters) {
            const vcomplex z = combine(filter.h, scaled_h, filter.v, scaled_v);
            const vfloat bias = splat(filter.bias) * scale;
#pragma GCC unroll 4
            for (const cfloat& phasor : t.phasors)
                *next++ = power_of_two(hn::NegMulAdd(z.im, splat(phasor.imag()),
                                                     hn::MulAdd(z.re, splat(phasor.real()), bias)));
        }
        vfloat llrs[8];
        find_llrs(bits, table, llrs);
        const vmask usable = hn::IsFinite(yh.re + yh.im + yv.re + yv.im);
        for (int k = 0; k < bits; ++k)
            store(hn::IfThenElseZero(hn::And(usable, hn::IsFinite(llrs[k])), llrs[k]),
                  out + k * stride + i, count - i);
    }
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(exact_sums);

void detect_by_exact_sums(const soft_detector::tables& tables, const cfloat* h, const cfloat* v,
                          size_t count, float* llrs, size_t stride) {
    HWY_DYNAMIC_DISPATCH(exact_sums)(tables, h, v, count, llrs, stride);
}

} // namespace gr::pmod3d
#endif
