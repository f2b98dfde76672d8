#include "dsp/filters.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/filters.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

// filter_real() and mix_streams() avoid a partial last block by overlapping it with the one before.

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

void filter_tile(const float* taps, size_t length, const cfloat* in, cfloat* out) {
    if constexpr (lanes < 2) {
        filter_real(taps, length, in, tile_outputs, out);
    } else {
        // Taps that lie one vector apart multiply the same samples, for neighbouring output
        // vectors.
        constexpr size_t width = std::max<size_t>(lanes / 2, 1); // samples
        constexpr size_t groups = tile_taps / width, vectors = 8;
        for (size_t first = 0; first < tile_outputs; first += vectors * width) {
            vfloat sums[vectors];
            std::fill_n(sums, vectors, hn::Zero(df));
            for (size_t pass = 0; pass < length / groups; ++pass) {
                const size_t k = pass / width * tile_taps + pass % width;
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
        // The weights' real and imaginary parts have separate sums, so this loop needs no shuffle.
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

void add_scaled(cfloat factor, const cfloat* from, size_t count, cfloat* to) {
    for (size_t i = 0; i < count; i += lanes) {
        const size_t left = count - i;
        store(mul_add(splat(factor), load(from + i, left), load(to + i, left)), to + i, left);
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
        // The vectors are narrow because, for such short filters, summing the lanes of a wide
        // vector costs more than the width saves. Two sets of sums alternate, to hide the latency
        // of the multiply-add.
        hn::Vec<decltype(narrow)> sums[parts], others[parts];
        std::fill_n(sums, parts, hn::Zero(narrow));
        std::fill_n(others, parts, hn::Zero(narrow));
        const auto add_products = [&](size_t k, auto* to) HWY_ATTR {
            for (size_t part = 0; part < parts; ++part)
                to[part] = hn::MulAdd(hn::LoadU(narrow, taps + k + part * width),
                                      hn::LoadU(narrow, from + k + part * width), to[part]);
        };
        for (size_t k = 0; k < floats; k += 2 * filter_bank::length_multiple) {
            add_products(k, sums);
            add_products(k + 8, others);
        }
        for (size_t part = 0; part < parts; ++part)
            sums[part] += others[part];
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
HWY_EXPORT(add_scaled);
HWY_EXPORT(resample);

void filter_real(const float* taps, size_t length, const cfloat* in, size_t count, cfloat* out) {
    HWY_DYNAMIC_DISPATCH(filter_real)(taps, length, in, count, out);
}

void filter_tile(const float* taps, size_t length, const cfloat* in, cfloat* out) {
    HWY_DYNAMIC_DISPATCH(filter_tile)(taps, length, in, out);
}

void mix_streams(const std::array<cfloat, 2>* weights, const cfloat* const* streams, size_t length,
                 size_t count, cfloat* first, cfloat* second) {
    HWY_DYNAMIC_DISPATCH(mix_streams)(weights, streams, length, count, first, second);
}

void add_scaled(cfloat factor, const cfloat* from, size_t count, cfloat* to) {
    HWY_DYNAMIC_DISPATCH(add_scaled)(factor, from, count, to);
}

void resample(const filter_bank& bank, const cfloat* in, double origin, double step, uint64_t first,
              uint64_t dropped, size_t count, cfloat* out) {
    HWY_DYNAMIC_DISPATCH(resample)(bank, in, origin, step, first, dropped, count, out);
}

} // namespace gr::pmod3d
#endif
