#include "link/frame_format.h"

#include "kernels/modes.h"
#include "kernels/repetition.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <sstream>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

constexpr std::array<const char*, 5> code_rates = {"none", "1/2", "2/3", "3/4", "5/6"};
constexpr std::array<int, 5> code_rows = {0, 24, 16, 12, 8};

/// j^quarters / sqrt(2)
cfloat half_power_phasor(int quarters) {
    const float size = std::sqrt(0.5F) * (quarters & 2 ? -1.0F : 1.0F);
    return quarters & 1 ? cfloat(0, size) : cfloat(size, 0);
}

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

void frame_format::set_code_rate(const std::string& rate) {
    const auto found = std::find(code_rates.begin(), code_rates.end(), rate);
    if (found == code_rates.end())
        throw std::invalid_argument("code_rate must be 1/2, 2/3, 3/4, 5/6 or none, not '" + rate +
                                    "'");
    code = int(found - code_rates.begin());
}

void frame_format::set_length(size_t bytes) {
    if (bytes < 1 || bytes > max_packet_bytes)
        throw std::invalid_argument("a packet must hold 1 to " + std::to_string(max_packet_bytes) +
                                    " bytes, not " + std::to_string(bytes));
    length = bytes;
}

std::string frame_format::mode() const {
    return std::to_string(1 << sphere_bits) + "x" + std::to_string(1 << phase_bits);
}

std::string frame_format::code_rate() const { return code_rates[code]; }

int frame_format::check_rows() const { return code_rows[code]; }

const constellation& frame_format::symbols() const {
    static std::mutex mutex;
    static std::map<std::array<int, 3>, constellation::sptr> made;
    const std::lock_guard lock(mutex);
    constellation::sptr& c = made[{sphere_bits, phase_bits, optimized}];
    if (!c)
        c = constellation::make(1 << sphere_bits, 1 << phase_bits, packing());
    return *c;
}

uint32_t frame_format::word() const {
    return frame_version << 28 | sphere_bits << 24 | phase_bits << 21 | int(optimized) << 19 |
           code << 16 | uint32_t(length);
}

std::optional<frame_format> frame_format::from_word(uint32_t word) {
    const unsigned packing = word >> 19 & 3;
    const frame_format format{int(word >> 24 & 15), int(word >> 21 & 7), packing == 1,
                              int(word >> 16 & 7), word & 0xFFFF};
    if (word >> 28 != frame_version || format.sphere_bits < 1 || format.bits_per_symbol() > 8 ||
        packing > 1 || format.code >= int(code_rates.size()) || format.length < 1 ||
        format.length > max_packet_bytes)
        return std::nullopt;
    return format;
}

float preamble_sign(size_t segment) {
    float sign = 1;
    for (size_t k = 0; k < segment; ++k)
        sign *= repetition_steps[k];
    return sign;
}

const dual_samples& preamble() {
    // Orthogonal, and with low sidelobes between and within the polarizations.
    constexpr int h[preamble_segment] = {0, 1, 0, 0, 1, 3, 2, 3};
    constexpr int v[preamble_segment] = {2, 3, 2, 1, 0, 3, 2, 3};
    static const dual_samples symbols = [&] {
        dual_samples made;
        for (size_t n = 0; n < preamble_symbols; ++n) {
            const float sign = preamble_sign(n / preamble_segment);
            made.h.push_back(sign * half_power_phasor(h[n % preamble_segment]));
            made.v.push_back(sign * half_power_phasor(v[n % preamble_segment]));
        }
        return made;
    }();
    return symbols;
}

const std::vector<uint8_t>& scrambling_bits() {
    static const std::vector<uint8_t> bits = [] {
        std::vector<uint8_t> made(17 * max_packet_bytes);
        for (size_t i = 0; i < made.size(); ++i)
            made[i] = i < 23 ? 0x4D3A97 >> (22 - i) & 1 : made[i - 18] ^ made[i - 23];
        return made;
    }();
    return bits;
}

void place_pilots(dual_samples& frame) {
    const uint8_t* bits = scrambling_bits().data();
    for (size_t k = 0, end = training_symbols; end < frame.size(); ++k) {
        end = std::min(end + pilot_spacing, frame.size());
        frame.h[end - 1] = half_power_phasor(2 * bits[2 * k] + bits[2 * k + 1]);
        frame.v[end - 1] = k % 2 == 0 ? frame.h[end - 1] : -frame.h[end - 1];
    }
}

uint32_t frame_crc(uint32_t header_word, const uint8_t* packet, size_t size) {
    static constexpr std::array<uint32_t, 256> table = [] {
        std::array<uint32_t, 256> made{};
        for (uint32_t byte = 0; byte < made.size(); ++byte) {
            made[byte] = byte;
            for (int bit = 0; bit < 8; ++bit)
                made[byte] = made[byte] >> 1 ^ (made[byte] & 1 ? 0xEDB88320 : 0);
        }
        return made;
    }();
    uint32_t crc = 0xFFFFFFFF;
    for (int shift = 24; shift >= 0; shift -= 8)
        crc = crc >> 8 ^ table[uint8_t(crc ^ header_word >> shift)];
    for (size_t i = 0; i < size; ++i)
        crc = crc >> 8 ^ table[uint8_t(crc ^ packet[i])];
    return ~crc;
}

} // namespace gr::pmod3d
