#include "fec/interleaver.h"

#include "fec/bit_packing.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/interleaver.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <algorithm>
#include <numeric>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// Loads LLRs and quantises them to llr_steps, which it returns in the low 16 bits of each lane.
HWY_INLINE vuint load_steps(const float* llrs, size_t left) {
    // Adding this constant rounds a small float to an integer, and leaves that in the lowest bits.
    constexpr float rounder = 0x1.8p23F;
    const vfloat bounded = hn::Clamp(load(llrs, left), splat(-largest_llr), splat(largest_llr));
    return hn::BitCast(du, hn::MulAdd(bounded, splat(float(steps_per_llr)), splat(rounder)));
}

/// Transposes columns of LLRs into quantised rows. It writes whole vectors, so it may write past
/// `count` rows.
void make_llr_rows(const float* const* columns, size_t width, size_t count,
                   interleaver::llr_row* rows) {
    for (size_t i = 0; i < count; i += lanes) {
        const auto pair_from = [&](size_t column) HWY_ATTR {
            vuint both = hn::Zero(du);
            if (column < width)
                both = hn::And(load_steps(columns[column] + i, count - i), hn::Set(du, 0xFFFF));
            if (column + 1 < width)
                both =
                    hn::Or(both, hn::ShiftLeft<16>(load_steps(columns[column + 1] + i, count - i)));
            return both;
        };
        hn::StoreInterleaved4(pair_from(0), pair_from(2), pair_from(4), pair_from(6), du,
                              reinterpret_cast<uint32_t*>(rows + i));
    }
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {
namespace {

constexpr size_t most_lanes = 16;

void copy_bit(const uint8_t* __restrict rows, size_t count, uint8_t in_row, uint8_t in_label,
              uint8_t* __restrict labels) {
    for (size_t i = 0; i < count; ++i)
        labels[i] |= (rows[i] & in_row) != 0 ? in_label : 0;
}

} // namespace

HWY_EXPORT(make_llr_rows);

interleaver::interleaver(size_t symbols, size_t bits_per_symbol)
    : d_symbols(symbols), d_columns(bits_per_symbol) {
    constexpr size_t golden_section_per_mille = 382;
    size_t step = places() * golden_section_per_mille / 1000;
    while (std::gcd(step, places()) != 1)
        ++step;
    d_row_step = step % symbols;
    for (size_t column = 0; column < bits_per_symbol; ++column)
        d_columns[column] = {column * step / bits_per_symbol % symbols,
                             column * step % bits_per_symbol};
}

void interleaver::make_labels(const uint8_t* bits, uint8_t* labels) {
    const size_t width = d_columns.size();
    d_bit_rows.resize(d_symbols);
    // The pointer is local, because the compiler must assume that a stored byte could change a
    // member.
    uint8_t* rows = d_bit_rows.data();
    for_each_row(
        [&](size_t first_bit, size_t symbol) { rows[symbol] = pack_byte(bits + first_bit); });

    std::fill_n(labels, d_symbols, 0);
    for (size_t column = 0; column < width; ++column) {
        const auto [distance, bit] = d_columns[column];
        const auto in_row = uint8_t(0x80 >> column);
        const auto in_label = uint8_t(1 << (width - 1 - bit));
        copy_bit(rows, d_symbols - distance, in_row, in_label, labels + distance);
        copy_bit(rows + d_symbols - distance, distance, in_row, in_label, labels);
    }
}

void interleaver::gather_llrs(const float* planes, llr_steps* llrs) {
    const size_t width = d_columns.size();
    d_llr_rows.resize(d_symbols + most_lanes);
    // The rows are built in runs. A run ends where any column wraps round the end of its plane.
    for (size_t first = 0; first < d_symbols;) {
        const float* columns[widest_row];
        size_t count = d_symbols - first;
        for (size_t column = 0; column < width; ++column) {
            const size_t symbol = moved(first, d_columns[column].symbol);
            columns[column] = planes + d_columns[column].bit * d_symbols + symbol;
            count = std::min(count, d_symbols - symbol);
        }
        HWY_DYNAMIC_DISPATCH(make_llr_rows)(columns, width, count, &d_llr_rows[first]);
        first += count;
    }
    const llr_row* rows = d_llr_rows.data();
    for_each_row([&](size_t first_bit, size_t symbol) {
        std::memcpy(llrs + first_bit, &rows[symbol], sizeof(llr_row));
    });
}

} // namespace gr::pmod3d
#endif
