#include "dsp/rotation.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/rotation.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

void rotate(const float* angles, const cfloat* in_h, const cfloat* in_v, size_t count,
            cfloat* out_h, cfloat* out_v) {
    for (size_t i = 0; i < count; i += lanes) {
        const size_t left = count - i;
        const vcomplex phasor = unit_phasor(load(angles + i, left));
        store(mul(load(in_h + i, left), phasor), out_h + i, left);
        store(mul(load(in_v + i, left), phasor), out_v + i, left);
    }
}

void rotate_steadily(double angle, double step, const stream_pair& in, size_t count, cfloat* out_h,
                     cfloat* out_v) {
#if HWY_TARGET == HWY_SCALAR
    for (size_t i = 0; i < count; ++i) {
        const cfloat phasor = std::polar(1.0F, wrapped(angle + step * double(i)));
        out_h[i] = times(in[0][i], phasor);
        out_v[i] = times(in[1][i], phasor);
    }
#else
    // The phasors advance by multiplication, and are recomputed before rounding errors accumulate.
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

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(rotate);
HWY_EXPORT(rotate_steadily);

void rotate(const float* angles, const cfloat* in_h, const cfloat* in_v, size_t count,
            cfloat* out_h, cfloat* out_v) {
    HWY_DYNAMIC_DISPATCH(rotate)(angles, in_h, in_v, count, out_h, out_v);
}

void rotate_steadily(double angle, double step, const stream_pair& in, size_t count, cfloat* out_h,
                     cfloat* out_v) {
    HWY_DYNAMIC_DISPATCH(rotate_steadily)(angle, step, in, count, out_h, out_v);
}

void shift_frequency(double cycles, int64_t first, const cfloat* in, size_t count, cfloat* out) {
    constexpr size_t run = 512;
    std::array<float, run> angles{};
    std::array<cfloat, run> unused;
    for (size_t done = 0; done < count; done += run) {
        const size_t size = std::min(run, count - done);
        for (size_t i = 0; i < size; ++i) {
            const double rotations = cycles * double(first + int64_t(done + i));
            angles[i] = float(2 * pi * (rotations - double(int64_t(rotations))));
        }
        rotate(angles.data(), in + done, unused.data(), size, out + done, unused.data());
    }
}

} // namespace gr::pmod3d
#endif
