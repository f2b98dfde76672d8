// Monte Carlo trials of the uncoded chain: random labels, mapper, channel and detector.
#pragma once

#include "kernels/label_table.h"
#include "kernels/mapping.h"
#include "kernels/symbol_channel.h"

#include <variant>

namespace gr::pmod3d {

/// Symbol n and its noise depend only on the seed and n, so workers can split a run anywhere. The
/// object is read-only once built.
class symbol_simulation {
public:
    using detector = std::variant<joint_detector, cascade_detector>;
    /// The buffers for this many symbols fit the first-level cache together.
    static constexpr size_t chunk = 1024;

    /// `channel` is the true H; the receiver may have been built for another.
    symbol_simulation(const symbol_set& symbols, detector receiver, const matrix2& channel,
                      double snr_db, uint64_t seed);

    /// Returns the errors in the symbols first to first + count - 1.
    error_counts run(uint64_t first, uint64_t count) const;
    /// Writes the labels (sphere_label * N + phase_label) of `count` symbols from `first` on, and
    /// the channel's output for them.
    void send(uint64_t first, size_t count, uint8_t* labels, cfloat* h, cfloat* v) const;

private:
    symbol_mapper d_mapper;
    symbol_channel d_channel;
    detector d_receiver;
    label_table d_labels;
    int d_bits, d_phase_bits;
    uint64_t d_seed;
};

} // namespace gr::pmod3d
