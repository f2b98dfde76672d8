// The header's protection: a CRC-16, a tail-biting code of rate 1/4, sent twice on dual QPSK.
#pragma once

#include "link/frame_format.h"

namespace gr::pmod3d {

/// Makes `frame` the preamble followed by the header that carries `word`.
void write_training(uint32_t word, dual_samples& frame);

/// From header_symbols samples of y = channel x + w, where w is white with variance 1.
/// Nothing if the CRC fails.
std::optional<uint32_t> decode_header(const cfloat* h, const cfloat* v, const matrix2& channel);

} // namespace gr::pmod3d
