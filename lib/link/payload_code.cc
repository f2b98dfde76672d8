#include "link/payload_code.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace gr::pmod3d {
namespace {

constexpr size_t crc_bytes = 4;

// One multiplication moves eight bits between a byte and eight bytes, most significant first.
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
constexpr uint64_t bit_spreader = 0x8040201008040201;

void unpack_bits(const uint8_t* bytes, size_t count, uint8_t* bits) {
    for (size_t i = 0; i < count; ++i) {
        const uint64_t spread = bytes[i] * bit_spreader >> 7 & 0x0101010101010101;
        std::memcpy(bits + 8 * i, &spread, sizeof spread);
    }
}

void pack_bits(const uint8_t* bits, size_t count, uint8_t* bytes) {
    for (size_t i = 0; i < count; ++i) {
        uint64_t spread = 0;
        std::memcpy(&spread, bits + 8 * i, sizeof spread);
        bytes[i] = uint8_t(spread * bit_spreader >> 56);
    }
}

void write_crc(uint32_t crc, uint8_t* to) {
    for (size_t i = 0; i < crc_bytes; ++i)
        to[i] = uint8_t(crc >> (24 - 8 * i));
}

} // namespace

void payload_code::select(const frame_format& format) {
    if (d_symbols && format.word() == d_format.word())
        return;
    d_symbols.emplace(format.symbols());
    d_mapper.emplace(*d_symbols);
    d_format = format;
    d_bytes.resize(format.length + crc_bytes);
    d_message.resize(8 * d_bytes.size());

    d_codewords.clear();
    size_t coded_bits = d_message.size();
    if (const int rows = format.check_rows(); rows > 0) {
        const size_t count = (d_message.size() - 1) / ldpc_code::max_message_bits(rows) + 1;
        coded_bits = 0;
        for (size_t i = 0; i < count; ++i) {
            d_codewords.emplace_back(rows, (d_message.size() + i) / count);
            coded_bits += d_codewords.back().coded_bits();
        }
    }
    lay_out_bits(coded_bits);
}

void payload_code::lay_out_bits(size_t coded_bits) {
    const auto bits = uint32_t(d_format.bits_per_symbol());
    const auto data_symbols = uint32_t((coded_bits + bits - 1) / bits);
    constexpr uint32_t run = pilot_spacing - 1;
    d_payload_symbols = data_symbols + (data_symbols + run - 1) / run;

    // A step near the golden section keeps any few neighbours far apart.
    const uint32_t slots = data_symbols * bits;
    auto step = uint32_t(uint64_t(slots) * 382 / 1000);
    while (std::gcd(step, slots) != 1)
        ++step;
    d_places.resize(slots);
    uint32_t symbol = 0, bit = 0;
    for (uint32_t& place : d_places) {
        place = bit * uint32_t(d_payload_symbols) + symbol + symbol / run;
        bit += step % bits;
        symbol += step / bits + (bit >= bits ? 1 : 0);
        bit -= bit >= bits ? bits : 0;
        symbol -= symbol >= data_symbols ? data_symbols : 0;
    }
    d_coded.assign(slots, 0);
    d_llrs.resize(coded_bits);
    d_planes.assign(bits * d_payload_symbols, 0);
    d_labels.resize(d_payload_symbols);
}

void payload_code::encode(const uint8_t* packet) {
    std::copy_n(packet, d_format.length, d_bytes.begin());
    write_crc(frame_crc(d_format.word(), packet, d_format.length), &d_bytes[d_format.length]);
    unpack_bits(d_bytes.data(), d_bytes.size(), (d_codewords.empty() ? d_coded : d_message).data());
    size_t read = 0, written = 0;
    for (ldpc_code& codeword : d_codewords) {
        codeword.encode(&d_message[read], &d_coded[written]);
        read += codeword.message_bits();
        written += codeword.coded_bits();
    }
}

payload_code::outcome payload_code::decode(const float* planes, std::vector<uint8_t>& packet) {
    const uint8_t* scrambling = scrambling_bits().data();
    // Two loops, as only the second vectorises.
#pragma GCC unroll 4
    for (size_t i = 0; i < d_llrs.size(); ++i)
        d_llrs[i] = planes[d_places[i]];
    for (size_t i = 0; i < d_llrs.size(); ++i)
        d_llrs[i] *= float(1 - 2 * scrambling[i]);

    double failed = 0;
    size_t read = 0, written = 0;
    for (ldpc_code& codeword : d_codewords) {
        failed = std::max(failed, codeword.decode(&d_llrs[read], d_decoder, &d_coded[read]));
        std::copy_n(&d_coded[read], codeword.message_bits(), &d_message[written]);
        read += codeword.coded_bits();
        written += codeword.message_bits();
    }
    if (d_codewords.empty())
        std::transform(d_llrs.begin(), d_llrs.end(), d_coded.begin(),
                       [](float llr) { return llr > 0; });
    pack_bits((d_codewords.empty() ? d_coded : d_message).data(), d_bytes.size(), d_bytes.data());

    packet.assign(d_bytes.begin(), d_bytes.end() - crc_bytes);
    uint8_t crc[crc_bytes];
    write_crc(frame_crc(d_format.word(), packet.data(), packet.size()), crc);
    return {std::equal(crc, crc + crc_bytes, d_bytes.end() - crc_bytes), failed};
}

void payload_code::write_symbols(dual_samples& frame) {
    // Local pointers: a store through a byte pointer could change any member.
    const size_t count = d_payload_symbols, slots = d_places.size();
    const uint8_t *scrambling = scrambling_bits().data(), *coded = d_coded.data();
    const uint32_t* places = d_places.data();
    uint8_t *planes = d_planes.data(), *labels = d_labels.data();
    for (size_t i = 0; i < slots; ++i)
        planes[places[i]] = coded[i] ^ scrambling[i];
    std::fill_n(labels, count, 0);
    for (int bit = 0; bit < d_format.bits_per_symbol(); ++bit, planes += count)
        for (size_t i = 0; i < count; ++i)
            labels[i] = uint8_t(2 * labels[i] + planes[i]);

    frame.resize(training_symbols + count);
    d_mapper->map(labels, count, &frame.h[training_symbols], &frame.v[training_symbols]);
    place_pilots(frame);
}

} // namespace gr::pmod3d
