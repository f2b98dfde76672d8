// The bit patterns of the symbols that were sent, by their index, in bounded memory.
//
// It keeps those that have yet to be received, and the stream's opening, for a sender that starts
// again. If the whole stream so far repeats within that opening, as a PRBS does, it knows them all.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

namespace gr::pmod3d {

class sent_history {
public:
    /// The symbols that may wait to be received: over a second of a B210's.
    static constexpr size_t capacity = 1 << 24;
    static constexpr size_t opening_symbols = 1 << 22;

    struct run {
        /// Null if they are no longer known.
        const uint8_t* patterns;
        size_t count;
    };

    void append(const uint8_t* patterns, size_t count);
    /// Says that earlier symbols will not be received, even those that have yet to be appended.
    void release_before(uint64_t index);

    uint64_t end() const { return d_end; }
    /// How many more symbols fit.
    size_t room() const;
    /// One or more of the symbols from `index` on, which must lie before end().
    run at(uint64_t index) const;

private:
    static constexpr size_t chunk_symbols = 1 << 16;

    void extend_opening(const uint8_t* patterns, size_t count);
    void check_period(uint64_t index, const uint8_t* patterns, size_t count);
    void drop_released_chunks();
    run from_opening(size_t index) const { return {&d_opening[index], d_opening.size() - index}; }

    /// All but the last are full. The first begins at d_begin.
    std::deque<std::vector<uint8_t>> d_chunks;
    uint64_t d_begin = 0, d_end = 0, d_released_before = 0;
    std::vector<uint8_t> d_opening;
    /// 0 unless the stream repeats.
    size_t d_period = 0;
};

} // namespace gr::pmod3d
