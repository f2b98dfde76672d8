#include "dsp/filters.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/filters.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <algorithm>
#include <numeric>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

// Both filters finish with a block that overlaps the one before, not with a partial one.

void filter_real(const float* taps, size_t length, const cfloat* in, size_t count, cfloat* out) {
    constexpr size_t block = 2 * lanes;
    if (count < block) {
        for (size_t i = 0; i < count; ++i) {
            out[i] = 0;
            for (size_t k = 0; k < length; ++k)
                out[i] += taps[k] * in[i + k];
        }
        return;
    }
    for (size_t next = 0; next < count; next += block) {
        const size_t i = std::min(next, count - block);
        vfloat sums[4] = {hn::Zero(df), hn::Zero(df), hn::Zero(df), hn::Zero(df)};
        for (size_t k = 0; k < length; ++k) {
            const auto* from = reinterpret_cast<const float*>(in + i + k);
            for (size_t part = 0; part < 4; ++part)
                sums[part] =
                    hn::MulAdd(splat(taps[k]), hn::LoadU(df, from + part * lanes), sums[part]);
        }
        for (size_t part = 0; part < 4; ++part)
            store(sums[part], reinterpret_cast<float*>(out + i) + part * lanes);
    }
}

void filter_tile(const float* taps, const cfloat* in, cfloat* out) {
    if constexpr (lanes < 2) {
        filter_real(taps, tile_taps, in, tile_outputs, out);
    } else {
        // Taps that lie a vector apart meet the same samples, in neighbouring output vectors.
        constexpr size_t width = std::max<size_t>(lanes / 2, 1); // samples
        constexpr size_t groups = tile_taps / width, vectors = 8;
        for (size_t first = 0; first < tile_outputs; first += vectors * width) {
            vfloat sums[vectors];
            std::fill_n(sums, vectors, hn::Zero(df));
            for (size_t k = 0; k < width; ++k) {
                const auto* from = reinterpret_cast<const float*>(in + first + k);
#pragma GCC unroll 20
                for (size_t place = 0; place < vectors + groups - 1; ++place) {
                    const vfloat samples = in_register(hn::LoadU(df, from + place * lanes));
#pragma GCC unroll 12
                    for (size_t group = 0; group < groups; ++group)
                        if (place >= group && place - group < vectors)
                            sums[place - group] = hn::MulAdd(splat(taps[k + group * width]),
                                                             samples, sums[place - group]);
                }
            }
            for (size_t part = 0; part < vectors; ++part)
                store(sums[part], reinterpret_cast<float*>(out + first) + part * lanes);
        }
    }
}

#if HWY_TARGET != HWY_SCALAR
/// j times each of a vector's complex numbers.
HWY_INLINE vfloat times_j(vfloat pairs) {
    return hn::Xor(hn::Shuffle2301(pairs), hn::OddEven(splat(0.0F), splat(-0.0F)));
}
#endif

/// Stores by_re + j by_im, where each pair of vectors holds interleaved samples.
HWY_INLINE void store_sum(const vfloat* by_re, const vfloat* by_im, cfloat* to) {
#if HWY_TARGET == HWY_SCALAR
    store(vcomplex{by_re[0] - by_im[1], by_re[1] + by_im[0]}, to);
#else
    for (size_t half = 0; half < 2; ++half)
        store(by_re[half] + times_j(by_im[half]), reinterpret_cast<float*>(to) + half * lanes);
#endif
}

void mix_streams(const std::array<cfloat, 2>* weights, const cfloat* const* streams, size_t length,
                 size_t count, cfloat* first, cfloat* second) {
    if (count < lanes) {
        for (size_t i = 0; i < count; ++i) {
            first[i] = second[i] = 0;
            for (size_t k = 0; k < length; ++k) {
                first[i] += weights[k][0] * streams[k][i];
                second[i] += weights[k][1] * streams[k][i];
            }
        }
        return;
    }
    for (size_t next = 0; next < count; next += lanes) {
        const size_t i = std::min(next, count - lanes);
        // Real and imaginary weights sum apart, so the samples need no shuffle in this loop.
        vfloat sums[4][2];
        for (auto& pair : sums)
            pair[0] = pair[1] = hn::Zero(df);
        for (size_t k = 0; k < length; ++k) {
            const auto* from = reinterpret_cast<const float*>(streams[k] + i);
            const auto* parts = reinterpret_cast<const float*>(weights + k);
            const vfloat low = in_register(hn::LoadU(df, from));
            const vfloat high = in_register(hn::LoadU(df, from + lanes));
            for (size_t part = 0; part < 4; ++part) {
                sums[part][0] = hn::MulAdd(splat(parts[part]), low, sums[part][0]);
                sums[part][1] = hn::MulAdd(splat(parts[part]), high, sums[part][1]);
            }
        }
        store_sum(sums[0], sums[1], first + i);
        store_sum(sums[2], sums[3], second + i);
    }
}

#if HWY_TARGET != HWY_SCALAR
/// The sum of a vector's complex numbers.
template <class Tag>
HWY_INLINE cfloat sum_pairs(Tag tag, hn::Vec<Tag> pairs) {
    if constexpr (hn::MaxLanes(Tag()) == 2) {
        float parts[2];
        hn::StoreU(pairs, tag, parts);
        return {parts[0], parts[1]};
    } else {
        const hn::Half<Tag> half;
        return sum_pairs(half, hn::LowerHalf(half, pairs) + hn::UpperHalf(half, pairs));
    }
}

/// A sum of a conj(b) on samples that stay interleaved. The signs wait for the end.
struct product_sum {
    vfloat straight, crossed;

    HWY_INLINE product_sum() : straight(hn::Zero(df)), crossed(hn::Zero(df)) {}

    HWY_INLINE void add(vfloat a, vfloat b) {
        straight = hn::MulAdd(a, b, straight);
        crossed = hn::MulAdd(a, hn::Shuffle2301(b), crossed);
    }

    HWY_INLINE cfloat total() const {
        const vfloat re = straight + hn::Shuffle2301(straight);
        const vfloat im = crossed - hn::Shuffle2301(crossed);
        return sum_pairs(df, hn::OddEven(im, re));
    }
};
#endif

std::array<cfloat, 4> correlate_pairs(const stream_pair& a, const stream_pair& b, size_t count) {
#if HWY_TARGET == HWY_SCALAR
    std::array<cfloat, 4> sums;
    for (size_t k = 0; k < 4; ++k) {
        for (size_t i = 0; i < count; ++i)
            sums[k] += a[k / 2][i] * std::conj(b[k % 2][i]);
    }
    return sums;
#else
    product_sum hh, hv, vh, vv;
    const auto add_vector = [&](size_t i, size_t left) HWY_ATTR __attribute__((always_inline)) {
        const auto part_of = [&](const cfloat* stream) HWY_ATTR {
            return in_register(load(reinterpret_cast<const float*>(stream) + i, left));
        };
        const vfloat a_h = part_of(a[0]), a_v = part_of(a[1]);
        const vfloat b_h = part_of(b[0]), b_v = part_of(b[1]);
        hh.add(a_h, b_h);
        hv.add(a_h, b_v);
        vh.add(a_v, b_h);
        vv.add(a_v, b_v);
    };
    size_t i = 0;
    for (; i + lanes <= 2 * count; i += lanes)
        add_vector(i, lanes);
    if (i < 2 * count)
        add_vector(i, 2 * count - i);
    return {hh.total(), hv.total(), vh.total(), vv.total()};
#endif
}

cfloat correlate(const cfloat* a, const cfloat* b, size_t count) {
#if HWY_TARGET == HWY_SCALAR
    return correlate_pairs({a, a}, {b, b}, count)[0];
#else
    product_sum products;
    for (size_t i = 0; i < 2 * count; i += lanes)
        products.add(load(reinterpret_cast<const float*>(a) + i, 2 * count - i),
                     load(reinterpret_cast<const float*>(b) + i, 2 * count - i));
    return products.total();
#endif
}

void add_scaled(cfloat factor, const cfloat* from, size_t count, cfloat* to) {
    for (size_t i = 0; i < count; i += lanes) {
        const size_t left = count - i;
        store(mul_add(splat(factor), load(from + i, left), load(to + i, left)), to + i, left);
    }
}

/// Adds up term(vector, sum so far) over the floats of the samples, in four sums that overlap.
template <class Term>
HWY_INLINE vfloat accumulate(const cfloat* samples, size_t count, Term term) {
    const auto* floats = reinterpret_cast<const float*>(samples);
    vfloat a = hn::Zero(df), b = a, c = a, d = a;
    size_t i = 0;
    for (; i + 4 * lanes <= 2 * count; i += 4 * lanes) {
        a = term(hn::LoadU(df, floats + i), a);
        b = term(hn::LoadU(df, floats + i + lanes), b);
        c = term(hn::LoadU(df, floats + i + 2 * lanes), c);
        d = term(hn::LoadU(df, floats + i + 3 * lanes), d);
    }
    a = (a + b) + (c + d);
    for (; i < 2 * count; i += lanes)
        a = term(load(floats + i, 2 * count - i), a);
    return a;
}

float power_sum(const cfloat* samples, size_t count) {
    return sum_lanes(accumulate(samples, count, [](vfloat value, vfloat so_far) HWY_ATTR {
        return hn::MulAdd(value, value, so_far);
    }));
}

cfloat sum(const cfloat* samples, size_t count) {
#if HWY_TARGET == HWY_SCALAR
    return std::accumulate(samples, samples + count, cfloat());
#else
    const auto add = [](vfloat value, vfloat so_far) HWY_ATTR { return value + so_far; };
    return sum_pairs(df, accumulate(samples, count, add));
#endif
}

// A sample moves as one 64-bit lane.
constexpr hn::ScalableTag<uint64_t> dwide;
constexpr size_t wide_lanes = hn::MaxLanes(dwide);

void interleave(const cfloat* even, const cfloat* odd, size_t count, cfloat* both) {
    size_t i = 0;
    for (; wide_lanes > 1 && i + wide_lanes <= count; i += wide_lanes)
        hn::StoreInterleaved2(hn::LoadU(dwide, reinterpret_cast<const uint64_t*>(even + i)),
                              hn::LoadU(dwide, reinterpret_cast<const uint64_t*>(odd + i)), dwide,
                              reinterpret_cast<uint64_t*>(both + 2 * i));
    for (; i < count; ++i) {
        both[2 * i] = even[i];
        both[2 * i + 1] = odd[i];
    }
}

void deinterleave(const cfloat* both, size_t count, cfloat* even, cfloat* odd) {
    size_t i = 0;
    for (; wide_lanes > 1 && i + wide_lanes <= count; i += wide_lanes) {
        auto first = hn::Zero(dwide), second = first;
        hn::LoadInterleaved2(dwide, reinterpret_cast<const uint64_t*>(both + 2 * i), first, second);
        hn::StoreU(first, dwide, reinterpret_cast<uint64_t*>(even + i));
        hn::StoreU(second, dwide, reinterpret_cast<uint64_t*>(odd + i));
    }
    for (; i < count; ++i) {
        even[i] = both[2 * i];
        odd[i] = both[2 * i + 1];
    }
}

void rotate(const float* angles, const cfloat* in_h, const cfloat* in_v, size_t count,
            cfloat* out_h, cfloat* out_v) {
    for (size_t i = 0; i < count; i += lanes) {
        const size_t left = count - i;
        const vcomplex phasor = unit_phasor(load(angles + i, left));
        store(mul(load(in_h + i, left), phasor), out_h + i, left);
        store(mul(load(in_v + i, left), phasor), out_v + i, left);
    }
}

void turn_steadily(double angle, double step, const stream_pair& in, size_t count, cfloat* out_h,
                   cfloat* out_v) {
#if HWY_TARGET == HWY_SCALAR
    for (size_t i = 0; i < count; ++i) {
        const cfloat phasor = std::polar(1.0F, wrapped(angle + step * double(i)));
        out_h[i] = times(in[0][i], phasor);
        out_v[i] = times(in[1][i], phasor);
    }
#else
    // The phasors go by steps, and are made afresh before their rounding errors add up.
    constexpr size_t width = lanes / 2, run = 16 * width;
    const vcomplex vector_step = unit_phasor(splat(wrapped(step * width)));
    const vfloat ramp = hn::ConvertTo(df, hn::ShiftRight<1>(hn::Iota(di, 0))) * splat(float(step));
    for (size_t first = 0; first < count; first += run) {
        vcomplex phasors = unit_phasor(splat(wrapped(angle + step * double(first))) + ramp);
        for (size_t i = first; i < std::min(first + run, count); i += width) {
            const size_t left = 2 * (count - i);
            const vfloat h = load(reinterpret_cast<const float*>(in[0] + i), left);
            const vfloat v = load(reinterpret_cast<const float*>(in[1] + i), left);
            store(hn::MulAdd(times_j(h), phasors.im, h * phasors.re),
                  reinterpret_cast<float*>(out_h + i), left);
            store(hn::MulAdd(times_j(v), phasors.im, v * phasors.re),
                  reinterpret_cast<float*>(out_v + i), left);
            phasors = mul(phasors, vector_step);
        }
    }
#endif
}

void copy_usable(const cfloat* in, size_t count, cfloat* out) {
    const auto* from = reinterpret_cast<const float*>(in);
    for (size_t i = 0; i < 2 * count; i += lanes) {
        const vfloat value = load(from + i, 2 * count - i);
        store(hn::IfThenElseZero(hn::Abs(value) < splat(largest_usable), value),
              reinterpret_cast<float*>(out) + i, 2 * count - i);
    }
}

void resample(const filter_bank& bank, const cfloat* in, double origin, double step, uint64_t first,
              uint64_t dropped, size_t count, cfloat* out) {
    const hn::CappedTag<float, 4> narrow;
    constexpr size_t width = hn::MaxLanes(narrow), parts = 8 / width;
    const size_t floats = 2 * bank.length;
    for (size_t i = 0; i < count; ++i) {
        const double time = origin + double(int64_t(first + i)) * step;
        const auto whole = int64_t(time);
        const auto row = int64_t((time - double(whole)) * double(bank.phases) + 0.5); // NOLINT
        const float* taps = bank.taps + row * floats;
        const auto* from = reinterpret_cast<const float*>(in + (whole - dropped));
        // Narrow vectors: at these lengths, adding up a wide one costs more than it saves.
        hn::Vec<decltype(narrow)> sums[parts];
        std::fill_n(sums, parts, hn::Zero(narrow));
        for (size_t k = 0; k < floats; k += 8)
            for (size_t part = 0; part < parts; ++part)
                sums[part] = hn::MulAdd(hn::LoadU(narrow, taps + k + part * width),
                                        hn::LoadU(narrow, from + k + part * width), sums[part]);
        float folded[4];
        for (size_t part = 0; part < parts / 2; ++part)
            hn::StoreU(sums[part] + sums[part + parts / 2], narrow, folded + part * width);
        out[i] = {folded[0] + folded[2], folded[1] + folded[3]};
    }
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(filter_real);
HWY_EXPORT(filter_tile);
HWY_EXPORT(mix_streams);
HWY_EXPORT(correlate_pairs);
HWY_EXPORT(correlate);
HWY_EXPORT(add_scaled);
HWY_EXPORT(power_sum);
HWY_EXPORT(sum);
HWY_EXPORT(interleave);
HWY_EXPORT(deinterleave);
HWY_EXPORT(rotate);
HWY_EXPORT(turn_steadily);
HWY_EXPORT(copy_usable);
HWY_EXPORT(resample);

void filter_real(const float* taps, size_t length, const cfloat* in, size_t count, cfloat* out) {
    HWY_DYNAMIC_DISPATCH(filter_real)(taps, length, in, count, out);
}

void filter_tile(const float* taps, const cfloat* in, cfloat* out) {
    HWY_DYNAMIC_DISPATCH(filter_tile)(taps, in, out);
}

void mix_streams(const std::array<cfloat, 2>* weights, const cfloat* const* streams, size_t length,
                 size_t count, cfloat* first, cfloat* second) {
    HWY_DYNAMIC_DISPATCH(mix_streams)(weights, streams, length, count, first, second);
}

std::array<cfloat, 4> correlate_pairs(const stream_pair& a, const stream_pair& b, size_t count) {
    return HWY_DYNAMIC_DISPATCH(correlate_pairs)(a, b, count);
}

cfloat correlate(const cfloat* a, const cfloat* b, size_t count) {
    return HWY_DYNAMIC_DISPATCH(correlate)(a, b, count);
}

void add_scaled(cfloat factor, const cfloat* from, size_t count, cfloat* to) {
    HWY_DYNAMIC_DISPATCH(add_scaled)(factor, from, count, to);
}

float power_sum(const cfloat* samples, size_t count) {
    return HWY_DYNAMIC_DISPATCH(power_sum)(samples, count);
}

cfloat sum(const cfloat* samples, size_t count) {
    return HWY_DYNAMIC_DISPATCH(sum)(samples, count);
}

void interleave(const cfloat* even, const cfloat* odd, size_t count, cfloat* both) {
    HWY_DYNAMIC_DISPATCH(interleave)(even, odd, count, both);
}

void deinterleave(const cfloat* both, size_t count, cfloat* even, cfloat* odd) {
    HWY_DYNAMIC_DISPATCH(deinterleave)(both, count, even, odd);
}

void rotate(const float* angles, const cfloat* in_h, const cfloat* in_v, size_t count,
            cfloat* out_h, cfloat* out_v) {
    HWY_DYNAMIC_DISPATCH(rotate)(angles, in_h, in_v, count, out_h, out_v);
}

void turn_steadily(double angle, double step, const stream_pair& in, size_t count, cfloat* out_h,
                   cfloat* out_v) {
    HWY_DYNAMIC_DISPATCH(turn_steadily)(angle, step, in, count, out_h, out_v);
}

void copy_usable(const cfloat* in, size_t count, cfloat* out) {
    HWY_DYNAMIC_DISPATCH(copy_usable)(in, count, out);
}

void resample(const filter_bank& bank, const cfloat* in, double origin, double step, uint64_t first,
              uint64_t dropped, size_t count, cfloat* out) {
    HWY_DYNAMIC_DISPATCH(resample)(bank, in, origin, step, first, dropped, count, out);
}

} // namespace gr::pmod3d
#endif
