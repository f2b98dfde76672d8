#include "dsp/spur_block.h"

#include "dsp/filters.h"
#include "dsp/sums.h"

namespace gr::pmod3d {

spur_block::spur_block(double frequency)
    : d_frequency(frequency), d_rotation(std::polar(1.0, 2 * pi * frequency * size)) {
    const cdouble step = std::polar(1.0, 2 * pi * frequency);
    cdouble phasor = std::polar(1.0, -pi * frequency * (size - 1));
    for (cfloat& each : d_phasors) {
        each = cfloat(phasor);
        phasor = times(phasor, step);
    }
}

cfloat spur_block::amplitude_in(const cfloat* samples) const {
    return correlate(samples, d_phasors.data(), size) / float(size);
}

void spur_block::subtract(cfloat amplitude, size_t first, size_t count, cfloat* samples) const {
    add_scaled(-amplitude, &d_phasors[first], count, samples);
}

} // namespace gr::pmod3d
