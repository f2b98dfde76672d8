// Converts between the bit pattern that a symbol carries and its sphere and phase labels, and
// counts bit errors.
#pragma once

#include "kernels/labels.h"

#include <array>
#include <vector>

namespace gr::pmod3d {

struct error_counts {
    uint64_t symbols = 0;
    uint64_t symbol_errors = 0;
    /// The bit errors in the first log2(L) bits of each pattern, and those in its remaining bits.
    uint64_t sphere_bit_errors = 0;
    uint64_t phase_bit_errors = 0;
    /// The sum over symbols of (wrong bits)^2, which gives the variance of the BER.
    uint64_t squared_bit_errors = 0;
};

/// Non-owning pointers to an array of sphere labels and an array of phase labels.
struct label_view {
    const uint8_t *sphere, *phase;
};

class label_table {
public:
    /// `labels` holds sphere_label * N + phase_label for each pattern. If it is empty, every label
    /// equals its pattern.
    label_table(int phase_bits, const std::vector<uint8_t>& labels);

    /// `patterns` and `sphere` may be the same array.
    void split(const uint8_t* patterns, size_t count, uint8_t* sphere, uint8_t* phase) const;
    void join(label_view labels, size_t count, uint8_t* patterns) const;
    /// Adds the errors in `count` symbols to `counts`.
    void count_errors(label_view sent, label_view got, size_t count, error_counts& counts) const;

private:
    uint8_t pattern_at(label_view labels, size_t i) const {
        return d_patterns[uint8_t(labels.sphere[i] << d_phase_bits | labels.phase[i])];
    }

    int d_phase_bits;
    /// True if every label equals its pattern. The look-ups are then skipped, so the loops
    /// vectorise.
    bool d_is_plain;
    std::array<uint8_t, 256> d_labels{}, d_patterns{};
};

} // namespace gr::pmod3d
