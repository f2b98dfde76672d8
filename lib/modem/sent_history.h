// Stores the bit patterns of the sent symbols by their index, in bounded memory.
//
// It keeps the symbols that have yet to be received. It also keeps the opening of the stream, in
// case the sender restarts. If the stream is periodic, as a PRBS is, and the opening holds at least
// two periods, then every past symbol can be looked up.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

namespace gr::pmod3d {

class sent_history {
public:
    /// The number of symbols that may be waiting to be received. That is over a second at a USRP
    /// B210's rate.
    static constexpr size_t capacity = 1 << 24;
    static constexpr size_t opening_symbols = 1 << 22;

    struct run {
        /// Null if these symbols are no longer stored.
        const uint8_t* patterns;
        size_t count;
    };

    void append(const uint8_t* patterns, size_t count);
    /// Declares that no symbol before `index` will be received, including any not yet appended.
    void release_before(uint64_t index);

    uint64_t end() const { return d_end; }
    /// Returns how many more symbols can be appended.
    size_t room() const;
    /// Returns one or more symbols, starting at `index`, which must be less than end().
    run at(uint64_t index) const;

private:
    static constexpr size_t chunk_symbols = 1 << 16;

    void extend_opening(const uint8_t* patterns, size_t count);
    void check_period(uint64_t index, const uint8_t* patterns, size_t count);
    void drop_released_chunks();
    run from_opening(size_t index) const { return {&d_opening[index], d_opening.size() - index}; }

    /// All chunks except the last are full. The first chunk begins at the index d_begin.
    std::deque<std::vector<uint8_t>> d_chunks;
    uint64_t d_begin = 0, d_end = 0, d_released_before = 0;
    std::vector<uint8_t> d_opening;
    /// The stream's period in symbols, or 0 if it is not known to repeat.
    size_t d_period = 0;
};

} // namespace gr::pmod3d
