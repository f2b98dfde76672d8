#include "frame/payload_code.h"

#include "fec/crc.h"
#include "fec/interleaver.h"
#include "fec/ldpc_code.h"
#include "fec/nested_code.h"
#include "fec/scrambling.h"
#include "frame/header_fields.h"

#include <algorithm>
#include <cstring>

namespace gr::pmod3d {
namespace {

// One multiplication moves eight bits between a byte and eight bytes, most significant first.
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
constexpr uint64_t bit_spreader = 0x8040201008040201;
constexpr uint64_t lowest_bit_of_each_byte = 0x0101010101010101;

void unpack_bits(const uint8_t* bytes, size_t count, uint8_t* bits) {
    for (size_t i = 0; i < count; ++i) {
        const uint64_t spread = ((bytes[i] * bit_spreader) >> 7) & lowest_bit_of_each_byte;
        std::memcpy(bits + 8 * i, &spread, sizeof spread);
    }
}

void pack_bits(const uint8_t* bits, size_t count, uint8_t* bytes) {
    for (size_t i = 0; i < count; ++i) {
        uint64_t spread = 0;
        std::memcpy(&spread, bits + 8 * i, sizeof spread);
        bytes[i] = uint8_t((spread * bit_spreader) >> 56);
    }
}

std::array<uint8_t, 4> big_endian(uint32_t word) {
    return {uint8_t(word >> 24), uint8_t(word >> 16), uint8_t(word >> 8), uint8_t(word)};
}

std::unique_ptr<block_code> make_codeword(const frame_format& format, size_t message_bits) {
    if (format.version() == 1)
        return std::make_unique<ldpc_code>(format.rate, message_bits);
    return std::make_unique<nested_code>(format.rate, message_bits);
}

} // namespace

void payload_code::select(const frame_format& format) {
    header_words header = words_of(format);
    if (header == d_header)
        return;
    d_mapper.emplace(symbol_set(format.symbols()).by_pattern());
    d_header = std::move(header);
    d_format = format;
    d_layout = format.layout();

    d_codewords.clear();
    for (const size_t size : format.codeword_messages())
        d_codewords.push_back(make_codeword(format, size));
    place_bits();

    d_bytes.resize(format.length + payload_crc_bytes);
    d_message.resize(format.message_bits());
    d_llrs.resize(format.coded_bits());
    // Zeros complete the last symbol, and stand where the pilots will go.
    d_coded.assign(d_places.size(), 0);
    d_planes.assign(format.bits_per_symbol() * d_layout.payload_symbols(), 0);
    d_labels.resize(d_layout.payload_symbols());
}

void payload_code::place_bits() {
    std::vector<uint32_t> payload_index(d_layout.data_symbols);
    for (size_t i = 0; i < payload_index.size(); ++i)
        payload_index[i] = uint32_t(d_layout.data_position(i) - d_layout.training_symbols);

    const auto plane_size = uint32_t(d_layout.payload_symbols());
    interleaver next(d_layout.data_symbols, d_format.bits_per_symbol());
    d_places.resize(d_layout.data_symbols * d_format.bits_per_symbol());
    for (uint32_t& place : d_places) {
        place = next.bit() * plane_size + payload_index[next.symbol()];
        next.advance();
    }
}

/// It covers the header too, so that a packet cannot pass under a wrong one.
std::array<uint8_t, payload_crc_bytes> payload_code::checksum(const uint8_t* packet) const {
    uint32_t so_far = 0;
    for (const uint32_t word : d_header)
        so_far = crc32(big_endian(word).data(), sizeof word, so_far);
    return big_endian(crc32(packet, d_format.length, so_far));
}

void payload_code::encode(const uint8_t* packet) {
    const auto crc = checksum(packet);
    std::copy_n(packet, d_format.length, d_bytes.begin());
    std::copy(crc.begin(), crc.end(), &d_bytes[d_format.length]);
    unpack_bits(d_bytes.data(), d_bytes.size(), message_bits().data());

    const uint8_t* message = d_message.data();
    uint8_t* coded = d_coded.data();
    for (const auto& codeword : d_codewords) {
        codeword->encode(message, coded);
        message += codeword->message_bits();
        coded += codeword->coded_bits();
    }
}

payload_code::outcome payload_code::decode(const float* planes, std::vector<uint8_t>& packet) {
    const uint8_t* scrambling = scrambling_bits();
    // Two loops, as only the second vectorises.
#pragma GCC unroll 4
    for (size_t i = 0; i < d_llrs.size(); ++i)
        d_llrs[i] = planes[d_places[i]];
    for (size_t i = 0; i < d_llrs.size(); ++i)
        d_llrs[i] *= float(1 - 2 * scrambling[i]);

    bool is_near = true;
    size_t first = 0;
    uint8_t* message = d_message.data();
    for (const auto& codeword : d_codewords) {
        is_near &= codeword->decode(&d_llrs[first], d_decoder, message, &d_coded[first]);
        message += codeword->message_bits();
        first += codeword->coded_bits();
    }
    if (d_codewords.empty())
        std::transform(d_llrs.begin(), d_llrs.end(), d_coded.begin(),
                       [](float llr) { return llr > 0; });

    pack_bits(message_bits().data(), d_bytes.size(), d_bytes.data());
    packet.assign(d_bytes.begin(), d_bytes.end() - payload_crc_bytes);
    const auto crc = checksum(packet.data());
    return {std::equal(crc.begin(), crc.end(), &d_bytes[d_format.length]), is_near};
}

void payload_code::write_symbols(dual_samples& frame) {
    // Local copies: a store through a byte pointer could change any member.
    const size_t count = d_layout.payload_symbols();
    const size_t slots = d_places.size();
    const uint8_t* scrambling = scrambling_bits();
    const uint8_t* coded = d_coded.data();
    const uint32_t* places = d_places.data();
    uint8_t* planes = d_planes.data();
    uint8_t* labels = d_labels.data();

    for (size_t i = 0; i < slots; ++i)
        planes[places[i]] = coded[i] ^ scrambling[i];
    std::fill_n(labels, count, 0);
    for (int bit = 0; bit < d_format.bits_per_symbol(); ++bit) {
        const uint8_t* plane = planes + bit * count;
        for (size_t i = 0; i < count; ++i)
            labels[i] = uint8_t(2 * labels[i] + plane[i]);
    }

    const size_t first = d_layout.training_symbols;
    frame.resize(d_layout.symbols());
    d_mapper->map(labels, count, &frame.h[first], &frame.v[first]);
    place_pilots(d_layout, frame);
}

decision_errors payload_code::count_wrong_decisions(const float* planes) const {
    const size_t plane_size = d_layout.payload_symbols();
    const size_t first_phase_place = d_format.symbols().sphere_bits() * plane_size;
    const size_t bits = d_codewords.empty() ? 8 * d_format.length : d_llrs.size();
    decision_errors errors;
    std::vector<uint8_t> wrong_by_symbol(plane_size);
    for (size_t i = 0; i < bits; ++i) {
        const uint32_t place = d_places[i];
        const bool is_sphere = place < first_phase_place;
        errors.sphere_bits += is_sphere ? 1 : 0;
        if ((planes[place] > 0) != (d_planes[place] == 1)) {
            ++(is_sphere ? errors.counts.sphere_bit_errors : errors.counts.phase_bit_errors);
            ++wrong_by_symbol[place % plane_size];
        }
    }
    errors.phase_bits = bits - errors.sphere_bits;
    errors.counts.symbols = d_layout.data_symbols;
    for (const uint64_t wrong : wrong_by_symbol) {
        errors.counts.symbol_errors += wrong > 0 ? 1 : 0;
        errors.counts.squared_bit_errors += wrong * wrong;
    }
    return errors;
}

} // namespace gr::pmod3d
