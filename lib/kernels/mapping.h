// Maps labels to symbols, Stokes vectors or phasors by table look-up. Labels must be in range: see
// require_labels.
#pragma once

#include "kernels/detection.h"

namespace gr::pmod3d {

class symbol_mapper {
public:
    explicit symbol_mapper(const symbol_set& symbols);

    void map(const uint8_t* sphere, const uint8_t* phase, size_t count, cfloat* h, cfloat* v) const;
    /// Maps joined labels, sphere_label * N + phase_label.
    void map(const uint8_t* labels, size_t count, cfloat* h, cfloat* v) const;

private:
    int d_phase_bits;
    std::array<std::array<cfloat, 2>, 256> d_points{};
};

class stokes_mapper {
public:
    explicit stokes_mapper(const constellation& c);

    void map(const uint8_t* sphere, size_t count, float* stokes) const;

private:
    std::array<std::array<float, 4>, 256> d_stokes{};
};

class phasor_mapper {
public:
    explicit phasor_mapper(const constellation& c);

    void map(const uint8_t* sphere, const uint8_t* phase, size_t count, cfloat* phasors) const;

private:
    int d_phase_bits;
    std::array<cfloat, 256> d_phasors{};
};

} // namespace gr::pmod3d
