// Layered decoding of a quasi-cyclic LDPC code, one codeword at a time.
// The vector lanes run along the Z checks of a layer.
#pragma once

#include "fec/llr_steps.h"

#include <hwy/aligned_allocator.h>

#include <cstdint>
#include <vector>

namespace gr::pmod3d {

/// Check i of a layer takes bit (i + shift) mod Z of each edge's column.
struct ldpc_graph {
    struct edge {
        int column, shift;
    };
    static constexpr int max_columns = 90, max_degree = 32;

    int lifting = 0; ///< Z
    int columns = 0;
    /// The layers that determine their parity together. Each later one has a column of its own.
    int core_rows = 0;
    std::vector<std::vector<edge>> layers;
};

/// How a check combines its bits. check_rules-inl.h has them.
enum class check_rule : uint8_t { min_sum, box_plus };

enum class decoding_effort : uint8_t {
    /// For a codeword that cannot be decoded: a few coarse iterations.
    guess,
    /// For one that is expected to be easy: a coarse attempt, and then a full one if that fails.
    coarse_first,
    /// Few iterations.
    hurried,
    full,
};

class ldpc_decoder {
public:
    /// The LLR of a message's padding.
    static constexpr auto certain_zero = llr_steps(-largest_llr * steps_an_llr);

    /// `llrs` holds columns * Z values, and `bits` gets as many, one a byte.
    /// Returns the share of checks that still fail: 0 for a codeword.
    double decode(const ldpc_graph& graph, check_rule rule, decoding_effort effort,
                  const llr_steps* llrs, uint8_t* bits);

    /// As the vector loops take it. `stride` beliefs hold one column.
    struct task {
        const ldpc_graph& graph;
        const llr_steps* llrs;
        void* memory;
        size_t stride;
        uint8_t* bits;
    };

private:
    hwy::AlignedFreeUniquePtr<int16_t[]> d_memory;
    size_t d_size = 0;
};

} // namespace gr::pmod3d
