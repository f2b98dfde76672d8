// Stores the bits that were sent, and reads them back as symbols of any number of bits.
//
// The bits are stored as symbols of the stream's first constellation. So they need no regrouping
// unless the constellation changes.
#pragma once

#include "kernels/labels.h"
#include "modem/sent_history.h"

namespace gr::pmod3d {

class sent_bits {
public:
    explicit sent_bits(int bits) : d_kept_bits(bits), d_given_bits(bits), d_regrouper(bits, bits) {}

    /// Declares that the next patterns have `bits` bits each. They continue the same bit stream.
    void set_given_bits(int bits);
    /// Treats all patterns as having `bits` bits, for a stream whose constellation changed at an
    /// unknown place. Each symbol keeps its number.
    void reinterpret(int bits);

    void append(const uint8_t* patterns, size_t count);
    /// Ends the stream, and pads a last partial symbol with zeros.
    void finish();
    /// Returns how many more patterns can be appended.
    size_t room() const;
    /// Discards the oldest patterns, so that `count` more fit.
    void make_room(size_t count);

    // The next three functions number the stream in symbols of `bits` bits.
    uint64_t end(int bits) const { return d_history.end() * d_kept_bits / bits; }
    /// Returns 1 to `most` symbols, starting at `number`, which must be less than end().
    sent_history::run at(uint64_t number, int bits, size_t most);
    void release_before(uint64_t number, int bits) {
        d_history.release_before((number - number % d_kept_bits) * bits / d_kept_bits);
    }

private:
    sent_history d_history;
    int d_kept_bits, d_given_bits;
    /// Regroups appended patterns of d_given_bits bits into stored ones of d_kept_bits bits.
    bit_regrouper d_regrouper;
    std::vector<uint8_t> d_kept, d_read;
};

} // namespace gr::pmod3d
