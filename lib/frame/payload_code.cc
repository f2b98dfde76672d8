#include "frame/payload_code.h"

#include "fec/bit_packing.h"
#include "fec/crc.h"
#include "fec/ldpc_code.h"
#include "fec/nested_code.h"
#include "fec/scrambling.h"
#include "frame/header_fields.h"
#include "kernels/information.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

// Information is in bits per LLR.
/// If a small sample of the LLRs shows this much spare information, no larger sample is needed.
constexpr double easy_information = 0.06;
/// The largest shortfall of information that retries can make up, and the allowance for statistical
/// fluctuation. The allowance is divided by the square root of the number of LLRs.
constexpr double retry_information = 0.015, chance_information = 2.2;
/// What 1 dB of SNR gains near the decoding threshold: in information, and in the fraction of
/// parity checks that hold.
constexpr double information_per_db = 0.077, checks_per_db = 0.18;
/// An extra allowance of failed checks for a retry on decisions. Wrong decisions make its LLRs
/// overconfident, so more checks fail even while it is converging.
constexpr double overconfident_checks = 0.07;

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
        d_codewords.push_back({make_codeword(format, size)});
    d_interleaver = {d_layout.data_symbols, size_t(format.bits_per_symbol())};

    d_bytes.resize(format.length + payload_crc_bytes);
    d_message.resize(format.message_bits());
    d_llrs.resize(d_interleaver.places() + interleaver::widest_row);
    d_scrambled.resize(d_llrs.size());
    // Zeros complete the last symbol.
    d_coded.assign(d_interleaver.places(), 0);
    d_coded_bits = format.coded_bits();
    d_labels.resize(d_layout.data_symbols);
}

/// The CRC covers the header too, so that a packet cannot pass with a wrongly decoded header.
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
    uint8_t* bits = message_bits().data();
    for (const uint8_t byte : d_bytes) {
        unpack_byte(byte, bits);
        bits += 8;
    }

    const uint8_t* message = d_message.data();
    uint8_t* coded = d_coded.data();
    for (const codeword& word : d_codewords) {
        word.code->encode(message, coded);
        message += word.code->message_bits();
        coded += word.code->coded_bits();
    }
}

double payload_code::information_to_spare() const {
    // Thanks to the interleaver, any run of consecutive LLRs is a fair sample of the frame.
    constexpr size_t few = 1 << 11, enough = 1 << 15;
    const double rate = double(d_message.size()) / double(d_coded_bits);
    const auto from_first = [&](size_t count) {
        const double known =
            claimed_information(d_llrs.data(), std::min(d_coded_bits, count), 1.0F / steps_per_llr);
        return known - rate - d_codewords.front().code->needed_surplus();
    };
    const double rough = from_first(few);
    return rough > easy_information ? rough : from_first(enough);
}

void payload_code::forget_codewords() {
    for (codeword& word : d_codewords) {
        word.is_solved = false;
        word.decoder.reset();
    }
    d_held_decoders = 0;
}

double payload_code::decode_codeword(codeword& word, size_t first_bit, uint8_t* message,
                                     decoding_effort effort) {
    if (word.decoder && effort == decoding_effort::full)
        effort = decoding_effort::resumed;
    const size_t index = word.decoder.value_or(d_held_decoders);
    d_decoders.resize(std::max(d_decoders.size(), index + 1));
    const double failed = word.code->decode(&d_llrs[first_bit], d_decoders[index], effort, message,
                                            &d_coded[first_bit]);
    word.is_solved = failed == 0;
    if (!word.is_solved && !word.decoder && effort == decoding_effort::full)
        word.decoder = d_held_decoders++;
    return failed;
}

payload_code::outcome payload_code::decode_codewords(attempt kind, double recoverable_db) {
    // A retry after every codeword was solved means that one of them converged to a wrong codeword.
    // Decoding then starts afresh.
    const auto is_solved = [](const codeword& word) { return word.is_solved; };
    if (kind == attempt::first || kind == attempt::hurried ||
        std::all_of(d_codewords.begin(), d_codewords.end(), is_solved))
        forget_codewords();

    const bool is_on_decisions = kind == attempt::retry_on_decisions;
    const double luck = chance_information / std::sqrt(double(d_coded_bits));
    const double reach = retry_information + luck + information_per_db * recoverable_db;
    const double recoverable_checks =
        is_on_decisions ? overconfident_checks : checks_per_db * recoverable_db;
    const auto effort = kind == attempt::hurried ? decoding_effort::hurried : decoding_effort::full;

    outcome found{false, is_on_decisions || information_to_spare() >= -reach, 0};
    size_t first_bit = 0;
    uint8_t* message = d_message.data();
    for (codeword& word : d_codewords) {
        if (!word.is_solved) {
            // One hopeless codeword loses the packet, so the remaining ones get minimal effort.
            const double failed = decode_codeword(word, first_bit, message,
                                                  found.is_near ? effort : decoding_effort::guess);
            found.is_near &= failed <= word.code->hopeless_checks() + recoverable_checks;
            found.failed_checks = std::max(found.failed_checks, failed);
        }
        message += word.code->message_bits();
        first_bit += word.code->coded_bits();
    }
    return found;
}

payload_code::outcome payload_code::decode(const float* planes, std::vector<uint8_t>& packet,
                                           attempt kind, double recoverable_db) {
    d_interleaver.gather_llrs(planes, d_llrs.data());
    descramble(d_llrs.data(), d_coded_bits);
    outcome found =
        d_codewords.empty() ? outcome{false, true, 0} : decode_codewords(kind, recoverable_db);
    if (d_codewords.empty())
        std::transform(d_llrs.data(), &d_llrs[d_coded_bits], d_coded.begin(),
                       [](llr_steps llr) { return llr > 0; });

    const uint8_t* bits = message_bits().data();
    for (uint8_t& byte : d_bytes) {
        byte = pack_byte(bits);
        bits += 8;
    }
    packet.assign(d_bytes.begin(), d_bytes.end() - payload_crc_bytes);
    const auto crc = checksum(packet.data());
    found.crc_ok = std::equal(crc.begin(), crc.end(), &d_bytes[d_format.length]);
    return found;
}

void payload_code::write_symbols(dual_samples& frame) {
    scramble(d_coded.data(), d_coded.size(), d_scrambled.data());
    d_interleaver.make_labels(d_scrambled.data(), d_labels.data());
    frame.resize(d_layout.symbols());
    const uint8_t* labels = d_labels.data();
    d_layout.for_each_data_run(0, frame.size(), [&](size_t position, size_t count) {
        d_mapper->map(labels, count, &frame.h[position], &frame.v[position]);
        labels += count;
    });
    place_pilots(d_layout, frame);
}

decision_errors payload_code::count_wrong_decisions(const float* planes) const {
    const size_t last_bit = d_format.bits_per_symbol() - 1;
    const size_t sphere_bits = d_format.symbols().sphere_bits();
    const size_t bits = d_codewords.empty() ? 8 * d_format.length : d_coded_bits;
    decision_errors errors;
    std::vector<uint8_t> wrong_by_symbol(d_layout.data_symbols);
    d_interleaver.for_each_place(bits, [&](interleaver::place at) {
        const bool is_sphere = at.bit < sphere_bits;
        const bool sent = (d_labels[at.symbol] >> (last_bit - at.bit) & 1) != 0;
        errors.sphere_bits += is_sphere ? 1 : 0;
        if ((planes[at.bit * d_layout.data_symbols + at.symbol] > 0) != sent) {
            ++(is_sphere ? errors.counts.sphere_bit_errors : errors.counts.phase_bit_errors);
            ++wrong_by_symbol[at.symbol];
        }
    });
    errors.phase_bits = bits - errors.sphere_bits;
    errors.counts.symbols = d_layout.data_symbols;
    for (const uint64_t wrong : wrong_by_symbol) {
        errors.counts.symbol_errors += wrong > 0 ? 1 : 0;
        errors.counts.squared_bit_errors += wrong * wrong;
    }
    return errors;
}

} // namespace gr::pmod3d
