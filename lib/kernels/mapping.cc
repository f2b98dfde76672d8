#include "kernels/mapping.h"

#include "kernels/labels.h"

#include <algorithm>
#include <cstring>

namespace gr::pmod3d {

symbol_mapper::symbol_mapper(const symbol_set& symbols) : d_phase_bits(symbols.phase_bits) {
    const std::vector<jones_vector> points = symbols.points();
    for (size_t i = 0; i < points.size(); ++i)
        d_points[i] = {cfloat(points[i][0]), cfloat(points[i][1])};
}

void symbol_mapper::map(const uint8_t* labels, size_t count, cfloat* h, cfloat* v) const {
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i) {
        // memcpy moves 8 bytes at once, where assigning a std::complex would move each part alone.
        const auto& point = d_points[labels[i]];
        std::memcpy(h + i, &point[0], sizeof(cfloat));
        std::memcpy(v + i, &point[1], sizeof(cfloat));
    }
}

void symbol_mapper::map(const uint8_t* sphere, const uint8_t* phase, size_t count, cfloat* h,
                        cfloat* v) const {
    uint8_t labels[1024];
    for (size_t first = 0; first < count; first += sizeof labels) {
        const size_t size = std::min(sizeof labels, count - first);
        join_labels(sphere + first, phase + first, size, d_phase_bits, labels);
        map(labels, size, h + first, v + first);
    }
}

stokes_mapper::stokes_mapper(const constellation& c) {
    for (int l = 0; l < c.L(); ++l)
        std::copy(c.stokes()[l].begin(), c.stokes()[l].end(), d_stokes[l].begin());
}

void stokes_mapper::map(const uint8_t* sphere, size_t count, float* stokes) const {
    for (size_t i = 0; i < count; ++i)
        std::copy_n(d_stokes[sphere[i]].begin(), 4, stokes + 4 * i);
}

phasor_mapper::phasor_mapper(const constellation& c) : d_phase_bits(c.phase_bits()) {
    for (int l = 0; l < c.L(); ++l)
        for (int n = 0; n < c.N(); ++n)
            d_phasors[l * c.N() + (n ^ (n >> 1))] =
                std::polar(1.0, c.offsets()[l] + 2 * pi * n / c.N());
}

void phasor_mapper::map(const uint8_t* sphere, const uint8_t* phase, size_t count,
                        cfloat* phasors) const {
    for (size_t i = 0; i < count; ++i)
        phasors[i] = d_phasors[uint8_t(sphere[i] << d_phase_bits | phase[i])];
}

} // namespace gr::pmod3d
