// A spur's waveform over one short block of samples. The spur search and the spur canceller both
// work block by block.
#pragma once

#include "kernels/algebra.h"

namespace gr::pmod3d {

class spur_block {
public:
    static constexpr size_t size = 64;

    /// `frequency` is in cycles per sample. The phase is 0 in the middle of the block.
    explicit spur_block(double frequency);

    double frequency() const { return d_frequency; }
    /// The spur's phase rotation from one block to the next, as a unit phasor.
    cdouble rotation() const { return d_rotation; }

    /// Returns the spur's complex amplitude, estimated from a whole block of samples.
    cfloat amplitude_in(const cfloat* samples) const;
    /// Subtracts the spur from `count` samples, which begin `first` samples into the block.
    void subtract(cfloat amplitude, size_t first, size_t count, cfloat* samples) const;

private:
    double d_frequency;
    cdouble d_rotation;
    std::array<cfloat, size> d_phasors;
};

} // namespace gr::pmod3d
