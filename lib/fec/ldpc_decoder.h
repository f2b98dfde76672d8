// Layered belief propagation on a quasi-cyclic LDPC code, one codeword at a time.
//
// A belief is a bit's a posteriori LLR, quantised to 8 bits. A layer is one row of the base graph,
// which stands for Z parity checks, where Z is the lifting size. The SIMD lanes process the checks
// of one layer in parallel.
#pragma once

#include "fec/llr_steps.h"

#include <hwy/aligned_allocator.h>

#include <array>
#include <cstdint>
#include <vector>

namespace gr::pmod3d {

/// A lifted base graph. For each edge of a layer, check i includes bit (i + shift) mod Z of that
/// edge's column.
struct ldpc_graph {
    struct edge {
        int column, shift;
    };
    static constexpr int max_columns = 90, max_degree = 32;

    int lifting = 0; ///< Z
    int columns = 0;
    /// The number of leading layers whose parity must be solved jointly. Each later layer has a
    /// parity column of its own.
    int core_rows = 0;
    std::vector<std::vector<edge>> layers;
};

enum class decoding_effort : uint8_t {
    /// Minimal effort, for a codeword that is known to be hopeless. Only its easiest errors are
    /// corrected.
    guess,
    /// A reduced number of iterations, for a receiver that is short of time.
    hurried,
    full,
    /// The LLRs are better ones of the codeword that last failed in this decoder. Decoding
    /// continues from the beliefs that it had reached.
    resumed,
};

class ldpc_decoder {
public:
    /// The LLR that marks a message's zero padding. It lies outside the range of channel LLRs.
    static constexpr auto certain_zero = llr_steps(-(largest_llr + 1) * steps_per_llr);

    /// Decodes one codeword. `llrs` holds columns * Z values, and `bits` receives as many
    /// decisions, one per byte. Returns the fraction of checks that still fail, which is 0 for a
    /// valid codeword.
    double decode(const ldpc_graph& graph, decoding_effort effort, const llr_steps* llrs,
                  uint8_t* bits);

    /// Like decode(), but runs exactly `iterations` iterations, even after it has found a codeword.
    void iterate(const ldpc_graph& graph, int iterations, const llr_steps* llrs, uint8_t* bits);
    /// Writes the columns * Z extrinsic LLRs of the last codeword, positive for 1. An extrinsic LLR
    /// is a bit's belief minus its channel LLR.
    void write_extrinsic(const ldpc_graph& graph, float* llrs) const;

    /// The largest number of iterations of any decoding_effort.
    static constexpr int full_iterations = 60;

    /// A belief is negative for 1, so that the XOR of the sign bits gives the parity.
    using belief = int8_t;

    /// The beliefs of one column, in two ring buffers. A layer reads one ring and writes the other,
    /// in the order of its own checks. `rotation` is the shift of the layer that wrote `current`.
    struct column {
        belief *current, *spare;
        /// The channel LLR of each bit, in the codeword's order.
        belief* channel;
        int rotation;
    };

    /// The working memory, in the form that the SIMD loops use.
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
