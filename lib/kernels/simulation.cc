#include "kernels/simulation.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/simulation.cc"
#include <hwy/foreach_target.h>

#include "kernels/random-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

constexpr size_t chunk = symbol_simulation::chunk;

/// Draws one chunk of random labels. Each counter gives four words of four labels each. Their order
/// is the same for any SIMD width.
void draw_labels(uint64_t seed, uint64_t counter, int bits, uint32_t* words) {
    const vuint mask = hn::Set(du, 0x01010101U * ((1U << bits) - 1));
    for (size_t i = 0; i < chunk / 4; i += 4 * lanes) {
        const auto [x] = threefry<1>(seed, counter + i / 4);
        hn::StoreInterleaved4(hn::And(x.a, mask), hn::And(x.b, mask), hn::And(x.c, mask),
                              hn::And(x.d, mask), du, words + i);
    }
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(draw_labels);

// The labels use the upper half of the counter's range, because the noise uses the counters from 0
// up.
constexpr uint64_t first_label_counter = uint64_t(1) << 63;

symbol_simulation::symbol_simulation(const symbol_set& symbols, detector receiver,
                                     const matrix2& channel, double snr_db, uint64_t seed)
    : d_mapper(symbols), d_channel(channel, snr_db, seed), d_receiver(std::move(receiver)),
      d_labels(symbols.phase_bits, symbols.labels), d_bits(symbols.bits()),
      d_phase_bits(symbols.phase_bits), d_seed(seed) {}

void symbol_simulation::send(uint64_t first, size_t count, uint8_t* labels, cfloat* h,
                             cfloat* v) const {
    alignas(64) uint32_t words[chunk / 4];
    for (size_t done = 0; done < count;) {
        const size_t within = (first + done) % chunk;
        const size_t size = std::min(chunk - within, count - done);
        HWY_DYNAMIC_DISPATCH(draw_labels)
        (d_seed, first_label_counter + (first + done - within) / 16, d_bits, words);
        std::copy_n(reinterpret_cast<const uint8_t*>(words) + within, size, labels + done);
        done += size;
    }
    d_mapper.map(labels, count, h, v);
    d_channel.apply(first, h, v, count, h, v);
}

error_counts symbol_simulation::run(uint64_t first, uint64_t count) const {
    alignas(64) cfloat h[chunk], v[chunk];
    alignas(64) uint8_t labels[chunk];
    alignas(64) uint8_t sphere[chunk], phase[chunk], got_sphere[chunk], got_phase[chunk];
    error_counts counts;
    while (counts.symbols < count) {
        const uint64_t position = first + counts.symbols;
        const size_t size = std::min<uint64_t>(chunk - position % chunk, count - counts.symbols);
        send(position, size, labels, h, v);
        split_labels(labels, size, d_phase_bits, sphere, phase);
        const auto detect = [&](const auto& receiver) {
            receiver.detect(h, v, size, got_sphere, got_phase);
        };
        std::visit(detect, d_receiver);
        d_labels.count_errors({sphere, phase}, {got_sphere, got_phase}, size, counts);
    }
    return counts;
}

} // namespace gr::pmod3d
#endif
