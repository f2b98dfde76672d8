// Layered offset min-sum decoding of a quasi-cyclic LDPC code, one codeword at a time.
// The vector lanes run along the Z checks of a layer.
#pragma once

#include <hwy/aligned_allocator.h>

#include <cstdint>
#include <vector>

namespace gr::pmod3d {

/// Check i of a layer takes bit (i + shift) mod Z of each edge's column.
struct ldpc_graph {
    struct edge {
        int column, shift;
    };
    static constexpr int columns = 48;
    static constexpr int max_degree = 32;

    int lifting = 0; ///< Z
    std::vector<std::vector<edge>> layers;
};

class ldpc_decoder {
public:
    /// `llrs` holds columns * Z values, positive for 1, and `bits` gets as many, one a byte.
    /// Returns the share of checks that still fail: 0 for a codeword.
    double decode(const ldpc_graph& graph, const float* llrs, uint8_t* bits);

private:
    hwy::AlignedFreeUniquePtr<int16_t[]> d_memory;
    size_t d_size = 0;
};

} // namespace gr::pmod3d
