#include "frame/frame_layout.h"

#include "fec/scrambling.h"
#include "frame/preamble.h"

namespace gr::pmod3d {

void place_pilots(const frame_layout& layout, dual_samples& frame) {
    const uint8_t* bits = scrambling_bits();
    const cfloat phasors[] = {half_power_phasor(0), half_power_phasor(1), half_power_phasor(2),
                              half_power_phasor(3)};
    const size_t pilots = layout.pilots();
    const size_t last = layout.symbols() - 1;
    size_t position = layout.training_symbols - 1;
    for (size_t k = 0; k < pilots; ++k) {
        position = std::min(position + layout.pilot_spacing, last);
        const cfloat phasor = phasors[2 * bits[2 * k] + bits[2 * k + 1]];
        frame.h[position] = phasor;
        // Neighbouring pilots are orthogonal, so that each pair measures the whole 2x2 channel.
        frame.v[position] = k % 2 == 0 ? phasor : -phasor;
    }
}

size_t copy_data(const frame_layout& layout, dual_view symbols, size_t first, size_t count,
                 dual_samples& data) {
    data.resize(std::max(data.size(), count));
    size_t copied = 0;
    layout.for_each_data_run(first, first + count, [&](size_t position, size_t size) {
        for (int branch = 0; branch < branches; ++branch)
            std::copy_n(symbols.branch(branch) + (position - first), size,
                        &data.branch(branch)[copied]);
        copied += size;
    });
    return copied;
}

} // namespace gr::pmod3d
