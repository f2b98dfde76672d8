#include "frame/frame_format.h"

#include "fec/ldpc_code.h"
#include "fec/nested_code.h"
#include "frame/header.h"
#include "frame/header_fields.h"

#include <stdexcept>

namespace gr::pmod3d {
namespace {

constexpr size_t dense_pilot_spacing = 16, sparse_pilot_spacing = 80;

} // namespace

frame_format frame_format::named(const std::string& mode, const std::string& packing,
                                 const std::string& code_rate, const std::string& pilots,
                                 const std::string& scheme) {
    frame_format format;
    format.set_mode(mode);
    format.scheme = read_scheme(scheme);
    if (format.is_pmod() || packing != "none")
        format.packing = read_packing(packing);
    format.rate = code_rate::named(code_rate);
    format.set_pilots(pilots);
    format.require_exists();
    return format;
}

void frame_format::set_mode(const std::string& mode) {
    const auto [L, N] = read_mode(mode);
    sphere_bits = __builtin_ctz(L);
    phase_bits = __builtin_ctz(N);
    if (scheme == scheme_kind::custom)
        scheme = scheme_kind::pmod;
}

void frame_format::set_constellation(const constellation::sptr& c) {
    if (!c)
        throw std::invalid_argument("the constellation is missing");
    sphere_bits = c->sphere_bits();
    phase_bits = c->phase_bits();
    if (c->packing() == "custom") {
        scheme = scheme_kind::custom;
        own_fingerprint = fingerprint::of(*c);
        own_points = c;
    } else {
        scheme = scheme_kind::pmod;
        packing = read_packing(c->packing());
    }
}

void frame_format::require_exists() const {
    if (is_pmod())
        require_packing(size(), packing);
}

void frame_format::set_pilots(const std::string& name) {
    if (name == "auto")
        pilots = pilot_pattern::automatic;
    else if (name == "dense")
        pilots = pilot_pattern::dense;
    else if (name == "sparse")
        pilots = pilot_pattern::sparse;
    else
        throw std::invalid_argument("pilots must be 'auto', 'dense' or 'sparse', not '" + name +
                                    "'");
}

void frame_format::set_length(size_t bytes) {
    if (bytes < 1 || bytes > max_packet_bytes)
        throw std::invalid_argument("a packet must hold 1 to " + std::to_string(max_packet_bytes) +
                                    " bytes, not " + std::to_string(bytes));
    length = bytes;
}

unsigned frame_format::version() const {
    const bool has_symbols = is_pmod() && packing != packing_kind::coded;
    const bool has_layout = pilots != pilot_pattern::sparse && !pattern && !segment;
    return has_symbols && has_layout && rate.is_in_version1() ? 1 : 2;
}

std::string frame_format::mode() const {
    return std::to_string(size().L) + "x" + std::to_string(size().N);
}

std::string frame_format::scheme_name() const {
    return scheme == scheme_kind::custom ? "custom" : scheme_names[size_t(scheme)];
}

std::string frame_format::packing_name() const {
    if (scheme == scheme_kind::custom)
        return own_fingerprint.name();
    return is_pmod() ? packing_names[size_t(packing)] : "none";
}

const constellation::sptr& frame_format::shared_symbols() const {
    if (scheme == scheme_kind::custom && own_points)
        return own_points;
    return shipped_constellation(scheme, size(), is_pmod() ? packing : packing_kind::paper);
}

bool frame_format::is_coded_like(const frame_format& other) const {
    return sphere_bits == other.sphere_bits && phase_bits == other.phase_bits &&
           packing == other.packing && rate == other.rate && scheme == other.scheme;
}

std::vector<size_t> frame_format::codeword_messages() const {
    if (!rate.is_coded())
        return {};
    const size_t most =
        version() == 1 ? ldpc_code::max_message_bits(rate) : nested_code::max_message_bits();
    const size_t count = (message_bits() - 1) / most + 1;
    std::vector<size_t> sizes(count);
    for (size_t i = 0; i < count; ++i)
        sizes[i] = (message_bits() + i) / count;
    return sizes;
}

size_t frame_format::coded_bits() const {
    if (!rate.is_coded())
        return message_bits();
    size_t total = 0;
    for (const size_t size : codeword_messages())
        total += version() == 1 ? ldpc_code::coded_bits(rate, size)
                                : nested_code::coded_bits(rate, size);
    return total;
}

frame_layout frame_format::layout() const {
    return {preamble_symbols + header_symbols * words_of(*this).size(),
            has_dense_pilots() ? dense_pilot_spacing : sparse_pilot_spacing,
            segment ? segment->count : (coded_bits() + bits_per_symbol() - 1) / bits_per_symbol()};
}

} // namespace gr::pmod3d
