#include "frame/header_fields.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

/// Some bits of a word.
struct field {
    int lowest_bit, width;

    uint32_t read(uint32_t word) const { return (word >> lowest_bit) & ((1U << width) - 1); }
    uint32_t holding(size_t value) const { return uint32_t(value) << lowest_bit; }
};

constexpr field version_field{28, 4};
/// In the first word of version 2, and in each of its extensions.
constexpr field more_field{27, 1};

/// The constellation, where these nine bits begin at `lowest_bit`.
struct constellation_fields {
    field sphere_bits, phase_bits, packing;

    constexpr explicit constellation_fields(int lowest_bit)
        : sphere_bits{lowest_bit + 5, 4}, phase_bits{lowest_bit + 2, 3}, packing{lowest_bit, 2} {}

    uint32_t holding(const frame_format& format) const {
        return sphere_bits.holding(format.sphere_bits) | phase_bits.holding(format.phase_bits) |
               packing.holding(size_t(format.packing));
    }

    void read(uint32_t word, frame_format& format) const {
        format.sphere_bits = int(sphere_bits.read(word));
        format.phase_bits = int(phase_bits.read(word));
        format.packing = packing_kind(packing.read(word));
    }
};

namespace version1 {

constexpr constellation_fields symbols(19);
constexpr field code{16, 3};
constexpr field length{0, 16};

header_words write(const frame_format& format) {
    const auto* place = std::find(version1_rates.begin(), version1_rates.end(), format.rate);
    return {version_field.holding(1) | symbols.holding(format) |
            code.holding(place - version1_rates.begin()) | length.holding(format.length)};
}

frame_format read(uint32_t word) {
    frame_format format;
    symbols.read(word, format);
    format.rate = version1_rates[code.read(word) % version1_rates.size()];
    format.pilots = pilot_pattern::dense;
    format.length = length.read(word);
    return format;
}

} // namespace version1

namespace version2 {

constexpr field symbols{23, 4};
constexpr uint32_t symbols_in_extension = 15;
constexpr field pilots{21, 2};
constexpr field rate{14, 7};
constexpr field length_less_one{0, 14};

constexpr field extension_type{28, 4};
constexpr uint32_t shipped_packing_type = 1;
constexpr constellation_fields shipped_packing(18);

header_words write(const frame_format& format) {
    const uint32_t first = version_field.holding(2) | pilots.holding(format.has_dense_pilots()) |
                           rate.holding(format.rate.parts) |
                           length_less_one.holding(format.length - 1);
    if (format.packing == packing_kind::coded)
        return {first | symbols.holding(format.sphere_bits - fewest_coded_sphere_bits)};
    return {first | more_field.holding(1) | symbols.holding(symbols_in_extension),
            extension_type.holding(shipped_packing_type) | shipped_packing.holding(format)};
}

frame_format read(const header_words& words) {
    const uint32_t first = words.front();
    frame_format format;
    format.sphere_bits = fewest_coded_sphere_bits + int(symbols.read(first));
    format.phase_bits = coded_phase_bits;
    format.packing = packing_kind::coded;
    if (words.size() > 1)
        shipped_packing.read(words[1], format);
    format.pilots = pilots.read(first) == 1 ? pilot_pattern::dense : pilot_pattern::sparse;
    format.rate.parts = int(rate.read(first));
    format.length = length_less_one.read(first) + 1;
    return format;
}

} // namespace version2

bool exists(const frame_format& format) {
    const bool has_mode = format.sphere_bits >= 1 && format.bits_per_symbol() <= 8;
    const bool has_length = format.length >= 1 && format.length <= max_packet_bytes;
    return has_mode && has_length && format.rate.exists() &&
           size_t(format.packing) < packing_names.size() &&
           has_packing(format.size(), format.packing);
}

} // namespace

header_words words_of(const frame_format& format) {
    return format.version() == 1 ? version1::write(format) : version2::write(format);
}

bool is_continued(const header_words& words) {
    return version_field.read(words.front()) == 2 && more_field.read(words.back()) == 1 &&
           words.size() < max_header_words;
}

std::optional<frame_format> format_of(const header_words& words) {
    const bool is_version1 = version_field.read(words.front()) == 1;
    const frame_format format = is_version1 ? version1::read(words.front()) : version2::read(words);
    // A format has one header, so writing it again shows up any value that is not known.
    if (!exists(format) || words_of(format) != words)
        return std::nullopt;
    return format;
}

} // namespace gr::pmod3d
