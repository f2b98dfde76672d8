// Layered belief propagation on a quasi-cyclic LDPC code, one codeword at a time.
// Beliefs have 8 bits, and the vector lanes run along the Z checks of a layer.
#pragma once

#include "fec/llr_steps.h"

#include <hwy/aligned_allocator.h>

#include <array>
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

enum class decoding_effort : uint8_t {
    /// For a codeword that cannot be decoded: only its easiest errors are corrected.
    guess,
    /// Few iterations.
    hurried,
    full,
    /// Better LLRs of the codeword that last failed here. It goes on from the beliefs it reached.
    resumed,
};

class ldpc_decoder {
public:
    /// The LLR of a message's padding, which no channel gives.
    static constexpr auto certain_zero = llr_steps(-(largest_llr + 1) * steps_an_llr);

    /// `llrs` holds columns * Z values, and `bits` gets as many, one per byte.
    /// Returns the share of checks that still fail: 0 for a codeword.
    double decode(const ldpc_graph& graph, decoding_effort effort, const llr_steps* llrs,
                  uint8_t* bits);

    /// As decode(), but it runs this many iterations, even after it has found a codeword.
    void iterate(const ldpc_graph& graph, int iterations, const llr_steps* llrs, uint8_t* bits);
    /// What the checks say of each bit of the last codeword, without the channel's own word on it.
    /// It writes columns * Z LLRs, positive for 1.
    void write_extrinsic(const ldpc_graph& graph, float* llrs) const;

    /// The most that any effort takes.
    static constexpr int full_iterations = 60;

    /// Negative for 1, so that XOR gives the parity.
    using belief = int8_t;

    /// A column's beliefs stay in the order of the layer that wrote them last, which writes to the
    /// spare ring.
    struct column {
        belief *current, *spare;
        /// What the channel says of each bit, in the codeword's order.
        belief* channel;
        int rotation;
    };

    /// As the vector loops take it.
    struct state {
        std::array<column, ldpc_graph::max_columns> columns;
        belief* messages;
    };

private:
    void lay_out(const ldpc_graph& graph);

    hwy::AlignedFreeUniquePtr<belief[]> d_memory;
    size_t d_size = 0;
    state d_state{};
};

} // namespace gr::pmod3d
