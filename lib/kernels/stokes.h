// Converts between Jones vectors (the H and V fields) and Stokes vectors of four floats each.
#pragma once

#include "kernels/algebra.h"

namespace gr::pmod3d {

void stokes_from_jones(const cfloat* h, const cfloat* v, size_t count, float* stokes);

/// `phasors` gives each symbol's common phase, which a Stokes vector does not hold. It may be null.
void jones_from_stokes(const float* stokes, const cfloat* phasors, size_t count, cfloat* h,
                       cfloat* v);

} // namespace gr::pmod3d
