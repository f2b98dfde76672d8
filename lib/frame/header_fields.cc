#include "frame/header_fields.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

/// A bit field of a header word.
struct field {
    int lowest_bit, width;

    uint32_t read(uint32_t word) const { return (word >> lowest_bit) & ((1U << width) - 1); }
    uint32_t holding(size_t value) const { return uint32_t(value) << lowest_bit; }
    /// Returns the field filled with the lowest bits of `value`, and shifts those bits out of
    /// `value`.
    uint32_t taking(uint64_t& value) const {
        const uint64_t lowest = value & ((1U << width) - 1);
        value >>= width;
        return holding(lowest);
    }
};

constexpr field version_field{28, 4};
/// Set if another word follows. The first word of version 2 and each extension have this bit.
constexpr field more_field{27, 1};

/// The three fields that name a constellation. They take nine bits, from `lowest_bit` upwards.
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
enum extension : uint8_t {
    shipped_packing = 1,
    other_scheme,
    own_points,
    pattern_format,
    pattern_place,
    pattern_size,
    stream_place,
    stream_epoch,
};

/// The first three extensions all begin with the mode.
constexpr constellation_fields mode(18);
constexpr field scheme{16, 4};
constexpr field own_fingerprint{0, fingerprint::bits};

constexpr field attenuation{16, 11}, format_number{8, 8}, formats_less_one{0, 8};
/// In a pattern_place word, these hold the frame's own step and round. In a pattern_size word, they
/// hold the number of steps minus one and the number of rounds.
constexpr field step{21, 6}, round{0, 21};

/// A frame of symbols sends its stream index, divided by the alignment, in three parts. The lowest
/// part is in the first word, so that this word differs between neighbouring frames. The highest
/// part is sent only when it is not zero.
constexpr field index_low{0, 21}, index_middle{0, 11}, index_high{0, 27};
constexpr field count_less_one{11, 16};

header_words segment_words(const stream_segment& segment) {
    uint64_t index = segment.index / stream_segment::alignment;
    header_words words{symbols.holding(symbols_in_extension) | index_low.taking(index)};
    words.push_back(extension_type.holding(stream_place) |
                    count_less_one.holding(segment.count - 1) | index_middle.taking(index));
    if (index > 0)
        words.push_back(extension_type.holding(stream_epoch) | index_high.taking(index));
    return words;
}

stream_segment segment_of(const header_words& words) {
    uint64_t index = words.size() > 2 ? index_high.read(words[2]) : 0;
    index = index << index_middle.width | index_middle.read(words[1]);
    index = index << index_low.width | index_low.read(words[0]);
    return {index * stream_segment::alignment, count_less_one.read(words[1]) + size_t(1)};
}

uint32_t constellation_extension(const frame_format& format) {
    if (format.is_pmod())
        return extension_type.holding(shipped_packing) | mode.holding(format);
    const uint32_t size =
        mode.sphere_bits.holding(format.sphere_bits) | mode.phase_bits.holding(format.phase_bits);
    if (format.scheme == scheme_kind::custom)
        return extension_type.holding(own_points) | size |
               own_fingerprint.holding(format.own_fingerprint.value);
    return extension_type.holding(other_scheme) | size | scheme.holding(size_t(format.scheme));
}

void append_mark(const pattern_mark& mark, header_words& words) {
    words.push_back(extension_type.holding(pattern_format) | attenuation.holding(mark.attenuation) |
                    format_number.holding(mark.format) |
                    formats_less_one.holding(mark.formats - 1));
    words.push_back(extension_type.holding(pattern_place) | step.holding(mark.step) |
                    round.holding(mark.round));
    words.push_back(extension_type.holding(pattern_size) | step.holding(mark.steps - 1) |
                    round.holding(mark.rounds));
}

header_words packet_words(const frame_format& format) {
    header_words words{rate.holding(format.rate.parts) |
                       length_less_one.holding(format.length - 1)};
    if (format.is_pmod() && format.packing == packing_kind::coded) {
        words.front() |= symbols.holding(format.sphere_bits - fewest_coded_sphere_bits);
    } else {
        words.front() |= symbols.holding(symbols_in_extension);
        words.push_back(constellation_extension(format));
    }
    if (format.pattern)
        append_mark(*format.pattern, words);
    return words;
}

header_words write(const frame_format& format) {
    header_words words = format.segment ? segment_words(*format.segment) : packet_words(format);
    words.front() |= version_field.holding(2) | pilots.holding(format.has_dense_pilots());
    for (size_t i = 0; i + 1 < words.size(); ++i)
        words[i] |= more_field.holding(1);
    return words;
}

void read_mark(uint32_t word, pattern_mark& mark) {
    const uint32_t type = extension_type.read(word);
    if (type == pattern_format) {
        mark.attenuation = attenuation.read(word);
        mark.format = format_number.read(word);
        mark.formats = formats_less_one.read(word) + 1;
    } else if (type == pattern_place) {
        mark.step = step.read(word);
        mark.round = round.read(word);
    } else {
        mark.steps = step.read(word) + 1;
        mark.rounds = round.read(word);
    }
}

void read_extension(uint32_t word, frame_format& format) {
    const uint32_t type = extension_type.read(word);
    if (type >= pattern_format)
        return read_mark(word, format.pattern ? *format.pattern : format.pattern.emplace());
    mode.read(word, format);
    if (type == shipped_packing)
        return;
    format.packing = packing_kind::paper;
    format.scheme = type == own_points ? scheme_kind::custom : scheme_kind(scheme.read(word));
    format.own_fingerprint = {own_fingerprint.read(word)};
}

frame_format read(const header_words& words) {
    const uint32_t first = words.front();
    frame_format format;
    format.pilots = pilots.read(first) == 1 ? pilot_pattern::dense : pilot_pattern::sparse;
    if (words.size() > 1 && extension_type.read(words[1]) == stream_place) {
        format.segment = segment_of(words);
        return format;
    }
    format.sphere_bits = fewest_coded_sphere_bits + int(symbols.read(first));
    format.phase_bits = coded_phase_bits;
    format.packing = packing_kind::coded;
    format.rate.parts = int(rate.read(first));
    format.length = length_less_one.read(first) + 1;
    for (size_t i = 1; i < words.size(); ++i)
        read_extension(words[i], format);
    return format;
}

} // namespace version2

bool exists(const frame_format& format) {
    const bool has_mode = format.sphere_bits >= 1 && format.bits_per_symbol() <= 8;
    const bool has_length = format.length >= 1 && format.length <= max_packet_bytes;
    const bool has_mark = !format.pattern || format.pattern->exists();
    return has_mode && has_length && has_mark && format.rate.exists() &&
           format.scheme <= scheme_kind::custom && size_t(format.packing) < packing_names.size() &&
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
    // Each format has exactly one header, so encoding the format again exposes any unknown value.
    if (!exists(format) || words_of(format) != words)
        return std::nullopt;
    return format;
}

} // namespace gr::pmod3d
