#include "kernels/symbol_channel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/symbol_channel.cc"
#include <hwy/foreach_target.h>

#include "kernels/random-inl.h"

#include <algorithm>
#include <random>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

// Noise is drawn in batches. Each step then has a short loop of its own, whose iterations the CPU
// can overlap.
constexpr size_t batch_vectors = 16;
constexpr size_t vectors_at_once = 4;

struct noise_vector {
    vcomplex h, v;
};
using noise_batch = std::array<noise_vector, batch_vectors>;

/// Draws the noise of the samples from index `first` on: `left` samples, or a full batch if that is
/// less.
HWY_NOINLINE void draw_noise(uint64_t seed, uint64_t first, size_t left, float deviation,
                             noise_batch& noise) {
    const size_t vectors = std::min(batch_vectors, hwy::DivCeil(left, lanes));
    std::array<random_words, batch_vectors> words;
    for (size_t i = 0; i < vectors; i += vectors_at_once) {
        const auto drawn = threefry<vectors_at_once>(seed, first + i * lanes);
        for (size_t k = 0; k < vectors_at_once; ++k)
            words[i + k] = drawn[k];
    }
    for (size_t i = 0; i < vectors; ++i)
        noise[i] = {gaussian(words[i].a, words[i].b, splat(deviation)),
                    gaussian(words[i].c, words[i].d, splat(deviation))};
}

void apply_segment(const symbol_channel::segment s, const cfloat* in_h, const cfloat* in_v,
                   size_t count, cfloat* out_h, cfloat* out_v) {
    const std::array<cfloat, 4> m = s.matrix;
    noise_batch noise;
    for (size_t i = 0; i < count; i += lanes) {
        const size_t left = count - i;
        vcomplex xh = load(in_h + i, left), xv = load(in_v + i, left);
        if (s.rotations) {
            const auto [cos, sin] = mul(splat(s.anchor), load(s.rotations + i, left));
            const vcomplex rotated{hn::NegMulAdd(sin, xv.re, cos * xh.re),
                                   hn::NegMulAdd(sin, xv.im, cos * xh.im)};
            xv = {hn::MulAdd(sin, xh.re, cos * xv.re), hn::MulAdd(sin, xh.im, cos * xv.im)};
            xh = rotated;
        }
        vcomplex yh = combine(m[0], xh, m[1], xv), yv = combine(m[2], xh, m[3], xv);
        if (s.noise_deviation > 0) {
            const size_t place = i / lanes % batch_vectors;
            if (place == 0)
                draw_noise(s.seed, s.first + i, left, s.noise_deviation, noise);
            const auto& [wh, wv] = noise[place];
            yh = {yh.re + wh.re, yh.im + wh.im};
            yv = {yv.re + wv.re, yv.im + wv.im};
        }
        store(yh, out_h + i, left);
        store(yv, out_v + i, left);
    }
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(apply_segment);

// The angle is recomputed at multiples of this many samples. So it neither drifts nor depends on
// how the stream is split into calls.
constexpr size_t anchor_spacing = 512;

uint64_t fresh_seed() {
    std::random_device source;
    return std::uniform_int_distribution<uint64_t>()(source);
}

symbol_channel::symbol_channel(const matrix2& channel, double snr_db, uint64_t seed,
                               double rotation, double rotation_rate)
    : d_base{{}, float(std::sqrt(noise_variance(snr_db))), seed, 0, {}, nullptr},
      d_rotation(rotation), d_rotation_rate(rotation_rate) {
    require_finite(channel, "channel");
    require_finite(rotation, "rotation");
    require_finite(rotation_rate, "rotation_rate");
    std::copy(channel.begin(), channel.end(), d_base.matrix.begin());
    if (rotation != 0 || rotation_rate != 0)
        for (size_t i = 0; i < anchor_spacing; ++i)
            d_rotations.emplace_back(std::polar(1.0, rotation_rate * double(i)));
}

void symbol_channel::apply(uint64_t first, const cfloat* in_h, const cfloat* in_v, size_t count,
                           cfloat* out_h, cfloat* out_v) const {
    segment s = d_base;
    for (size_t done = 0; done < count;) {
        s.first = first + done;
        size_t size = count - done;
        if (!d_rotations.empty()) {
            const size_t within = s.first % anchor_spacing;
            size = std::min(size, anchor_spacing - within);
            s.anchor = std::polar(1.0, d_rotation + d_rotation_rate * double(s.first - within));
            s.rotations = d_rotations.data() + within;
        }
        HWY_DYNAMIC_DISPATCH(apply_segment)
        (s, in_h + done, in_v + done, size, out_h + done, out_v + done);
        done += size;
    }
}

} // namespace gr::pmod3d
#endif
