// The bits that were sent, as symbols of any size.
//
// They are kept as the symbols of the stream's first constellation. So nothing is regrouped unless
// the constellation changes.
#pragma once

#include "kernels/labels.h"
#include "modem/sent_history.h"

namespace gr::pmod3d {

class sent_bits {
public:
    explicit sent_bits(int bits) : d_kept_bits(bits), d_given_bits(bits), d_regrouper(bits, bits) {}

    /// The next patterns have this many bits, and go on where the last ended.
    void set_given_bits(int bits);
    /// For a stream that changed at an unknown place: each symbol keeps its number.
    void reinterpret(int bits);

    void append(const uint8_t* patterns, size_t count);
    /// No more will come.
    void finish();
    /// How many more patterns fit.
    size_t room() const;
    /// Gives up the oldest, so that this many fit.
    void make_room(size_t count);

    // These count the stream in symbols of `bits` bits.
    uint64_t end(int bits) const { return d_history.end() * d_kept_bits / bits; }
    /// One to `most` symbols from `number` on, which must lie before end().
    sent_history::run at(uint64_t number, int bits, size_t most);
    void release_before(uint64_t number, int bits) {
        d_history.release_before((number - number % d_kept_bits) * bits / d_kept_bits);
    }

private:
    sent_history d_history;
    int d_kept_bits, d_given_bits;
    /// From the given patterns to the kept ones.
    bit_regrouper d_regrouper;
    std::vector<uint8_t> d_kept, d_read;
};

} // namespace gr::pmod3d
