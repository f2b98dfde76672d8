// Converts bits to labels and back, and checks that labels are in range.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace gr::pmod3d {

/// Throws std::invalid_argument that names `what` if a value needs more than `bits` bits.
/// `first` is the position of values[0] in its stream.
void require_labels(const uint8_t* values, size_t count, int bits, const char* what,
                    uint64_t first = 0);

/// Returns the index of the first value that needs more than `bits` bits, or `count` if all fit.
size_t count_valid_labels(const uint8_t* values, size_t count, int bits);

/// Regroups a stream of words into words of another width, most significant bit first.
class bit_regrouper {
public:
    struct progress {
        size_t consumed, produced;
    };

    /// Both widths are 1 to 8.
    bit_regrouper(int in_bits, int out_bits) : d_in_bits(in_bits), d_out_bits(out_bits) {}

    progress regroup(const uint8_t* in, size_t in_count, uint8_t* out, size_t out_room);

    // After a change of width, the bits that are still held begin the next output word.
    void set_in_bits(int bits) { d_in_bits = bits; }
    void set_out_bits(int bits) { d_out_bits = bits; }

    int held_bits() const { return d_held_bits; }
    /// Pads the held bits, if there are any, with zeros to a whole output word.
    void pad();

private:
    int d_in_bits, d_out_bits;
    uint32_t d_held = 0;
    int d_held_bits = 0;
};

// A symbol's label is its sphere label followed by its phase label. `labels` and `sphere` may be
// the same array.
void split_labels(const uint8_t* labels, size_t count, int phase_bits, uint8_t* sphere,
                  uint8_t* phase);
void join_labels(const uint8_t* sphere, const uint8_t* phase, size_t count, int phase_bits,
                 uint8_t* labels);

} // namespace gr::pmod3d
