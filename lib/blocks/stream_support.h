// Helpers that the blocks share: port signatures and range checks of labels.
#pragma once

#include "blocks/scheduler/ports.h"
#include "dsp/dual_samples.h"
#include "kernels/label_table.h"

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/pmod3d/constellation.h>

namespace gr::pmod3d {

inline io_signature::sptr byte_ports(int count) { return io_signature::make(count, count, 1); }
inline io_signature::sptr complex_ports(int count) {
    return io_signature::make(count, count, sizeof(gr_complex));
}
inline io_signature::sptr stokes_port() { return io_signature::make(1, 1, 4 * sizeof(float)); }

/// The first two inputs, as H and V.
inline dual_view dual_input(const gr_vector_const_void_star& in) {
    return {static_cast<const cfloat*>(in[0]), static_cast<const cfloat*>(in[1])};
}

/// Returns *c. Throws std::invalid_argument if c is null.
const constellation& given(const constellation::sptr& c);

/// For a sink that only monitors a fast stream. Sleeps briefly if `count` items were few, so that
/// the sink is not woken for every small batch.
void let_items_gather(int count);

/// Returns how many of the next `count` items hold labels in range: sphere labels on input 0, and
/// phase labels on input 1 if there is one. If the very first label is out of range, it logs an
/// error and returns WORK_DONE.
int count_usable_labels(gr::block& block, gr::logger& log, const constellation& c,
                        const gr_vector_const_void_star& inputs, int count);

/// The same check on `labels`, whose phase labels may be null. `first` is the stream position of
/// the first label, for the error message.
int count_usable_labels(gr::logger& log, const constellation& c, label_view labels, int count,
                        uint64_t first);

} // namespace gr::pmod3d
