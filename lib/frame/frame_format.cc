#include "frame/frame_format.h"

#include "fec/ldpc_code.h"
#include "frame/header.h"
#include "kernels/modes.h"

#include <map>
#include <mutex>
#include <sstream>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

/// Some bits of the header's word.
struct field {
    int lowest_bit, width;

    uint32_t read(uint32_t word) const { return (word >> lowest_bit) & ((1U << width) - 1); }
    uint32_t holding(size_t value) const { return uint32_t(value) << lowest_bit; }
};

constexpr field version_field{28, 4};

namespace version1 {

constexpr field sphere_bits{24, 4};
constexpr field phase_bits{21, 3};
constexpr field packing{19, 2};
constexpr field code{16, 3};
constexpr field length{0, 16};
constexpr size_t pilot_spacing = 16;

} // namespace version1
} // namespace

frame_format frame_format::named(const std::string& mode, const std::string& packing,
                                 const std::string& code_rate) {
    frame_format format;
    format.set_mode(mode);
    format.set_packing(packing);
    format.set_code_rate(code_rate);
    return format;
}

void frame_format::set_mode(const std::string& mode) {
    std::istringstream text(mode);
    int L = 0, N = 0;
    char cross = 0, extra = 0;
    if (!(text >> L >> cross >> N) || (cross != 'x' && cross != 'X') || text >> extra)
        throw std::invalid_argument("a mode is written LxN, such as 4x8, not '" + mode + "'");
    require_mode(L, N);
    sphere_bits = __builtin_ctz(L);
    phase_bits = __builtin_ctz(N);
}

void frame_format::set_packing(const std::string& packing) {
    require_packing(packing);
    optimized = packing == "optimized";
}

void frame_format::set_code_rate(const std::string& rate) { code = code_rate_index(rate); }

void frame_format::set_length(size_t bytes) {
    if (bytes < 1 || bytes > max_packet_bytes)
        throw std::invalid_argument("a packet must hold 1 to " + std::to_string(max_packet_bytes) +
                                    " bytes, not " + std::to_string(bytes));
    length = bytes;
}

std::string frame_format::mode() const {
    return std::to_string(1 << sphere_bits) + "x" + std::to_string(1 << phase_bits);
}

const constellation& frame_format::symbols() const {
    static std::mutex mutex;
    static std::map<std::array<int, 3>, constellation::sptr> made;
    const std::lock_guard lock(mutex);
    constellation::sptr& c = made[{sphere_bits, phase_bits, optimized}];
    if (!c)
        c = constellation::make(1 << sphere_bits, 1 << phase_bits, packing());
    return *c;
}

std::vector<size_t> frame_format::codeword_messages() const {
    if (!rate().is_coded())
        return {};
    const size_t count = (message_bits() - 1) / ldpc_code::max_message_bits(rate()) + 1;
    std::vector<size_t> sizes(count);
    for (size_t i = 0; i < count; ++i)
        sizes[i] = (message_bits() + i) / count;
    return sizes;
}

size_t frame_format::coded_bits() const {
    if (!rate().is_coded())
        return message_bits();
    size_t total = 0;
    for (const size_t size : codeword_messages())
        total += ldpc_code::coded_bits(rate(), size);
    return total;
}

frame_layout frame_format::layout() const {
    const size_t data_symbols = (coded_bits() + bits_per_symbol() - 1) / bits_per_symbol();
    return {opening_symbols, version1::pilot_spacing, data_symbols};
}

uint32_t frame_format::word() const {
    return version_field.holding(version) | version1::sphere_bits.holding(sphere_bits) |
           version1::phase_bits.holding(phase_bits) | version1::packing.holding(optimized) |
           version1::code.holding(code) | version1::length.holding(length);
}

std::optional<frame_format> frame_format::from_word(uint32_t word) {
    frame_format format;
    format.version = version_field.read(word);
    if (format.version != 1)
        return std::nullopt;
    const uint32_t packing = version1::packing.read(word);
    format.sphere_bits = int(version1::sphere_bits.read(word));
    format.phase_bits = int(version1::phase_bits.read(word));
    format.optimized = packing == 1;
    format.code = version1::code.read(word);
    format.length = version1::length.read(word);

    const bool mode_exists = format.sphere_bits >= 1 && format.bits_per_symbol() <= 8;
    const bool length_fits = format.length >= 1 && format.length <= max_packet_bytes;
    if (!mode_exists || !length_fits || packing > 1 || format.code >= code_rates.size())
        return std::nullopt;
    return format;
}

} // namespace gr::pmod3d
