#include "frame/payload_code.h"

#include "fec/crc.h"
#include "fec/interleaver.h"
#include "fec/ldpc_code.h"
#include "fec/nested_code.h"
#include "fec/scrambling.h"
#include "frame/header_fields.h"
#include "kernels/information.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::pmod3d {
namespace {

// One multiplication moves eight bits between a byte and eight bytes, most significant first.
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
constexpr uint64_t bit_spreader = 0x8040201008040201;
constexpr uint64_t lowest_bit_of_each_byte = 0x0101010101010101;

/// Marks the place of a bit that the scrambling inverts. It is also a float's sign.
constexpr uint32_t inverted = 1U << 31;

// In bits for each LLR, where 0.01 is worth about 0.13 dB.
/// With this much to spare, the coarse decoder nearly always succeeds.
constexpr double easy_information = 0.06;
/// The most that retries make up for; what a frame's pilots add; and chance, in a single LLR.
constexpr double retry_information = 0.015, pilot_information = 0.05, chance_information = 2.2;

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
    const uint8_t* scrambling = scrambling_bits();
    for (uint32_t& place : d_places) {
        place = next.bit() * plane_size + payload_index[next.symbol()];
        place |= *scrambling++ * inverted;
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

void payload_code::gather_llrs(const float* planes) {
    const size_t count = d_llrs.size();
    const uint32_t* places = d_places.data();
    float* llrs = d_llrs.data();
#pragma GCC unroll 8
    for (size_t i = 0; i < count; ++i) {
        uint32_t llr = 0;
        std::memcpy(&llr, planes + (places[i] & ~inverted), sizeof llr);
        llr ^= places[i] & inverted;
        std::memcpy(llrs + i, &llr, sizeof llr);
    }
}

double payload_code::information_to_spare() const {
    // The interleaver makes any run of the LLRs a fair sample.
    constexpr size_t few = 1 << 11, enough = 1 << 15;
    const double rate = double(d_message.size()) / double(d_llrs.size());
    const auto from_first = [&](size_t count) {
        const double known = claimed_information(d_llrs.data(), std::min(d_llrs.size(), count));
        return known - rate - d_codewords.front()->needed_surplus();
    };
    const double rough = from_first(few);
    return rough > easy_information ? rough : from_first(enough);
}

bool payload_code::decode_codewords(attempt kind) {
    const double spare = information_to_spare();
    // A short frame's luck, and a long frame's pilots, may each make up for more.
    const double luck = chance_information / std::sqrt(double(d_llrs.size()));
    const bool has_spare_pilots = d_layout.pilots() >= 2 * d_layout.training_symbols;
    const double reach = retry_information + luck + (has_spare_pilots ? pilot_information : 0);
    const bool is_hopeless = kind != attempt::on_decisions && spare < -reach;

    auto effort = kind == attempt::hurried ? decoding_effort::hurried : decoding_effort::full;
    if (is_hopeless)
        effort = decoding_effort::guess;
    else if (spare > easy_information)
        effort = decoding_effort::coarse_first;

    bool is_near = !is_hopeless;
    size_t first = 0;
    uint8_t* message = d_message.data();
    for (const auto& codeword : d_codewords) {
        is_near &= codeword->decode(&d_llrs[first], d_decoder, effort, message, &d_coded[first]);
        message += codeword->message_bits();
        first += codeword->coded_bits();
    }
    return is_near;
}

payload_code::outcome payload_code::decode(const float* planes, std::vector<uint8_t>& packet,
                                           attempt kind) {
    gather_llrs(planes);
    const bool is_near = d_codewords.empty() || decode_codewords(kind);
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
    const uint8_t* coded = d_coded.data();
    const uint32_t* places = d_places.data();
    uint8_t* planes = d_planes.data();
    uint8_t* labels = d_labels.data();

#pragma GCC unroll 4
    for (size_t i = 0; i < slots; ++i)
        planes[places[i] & ~inverted] = uint8_t(coded[i] ^ (places[i] / inverted));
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
        const uint32_t place = d_places[i] & ~inverted;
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
