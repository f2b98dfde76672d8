#include "frame/header.h"

#include "fec/header_code.h"
#include "fec/scrambling.h"
#include "kernels/mapping.h"

namespace gr::pmod3d {
namespace {

constexpr int bits_per_symbol = 4;
constexpr int sent_bits = bits_per_symbol * header_symbols;

/// For each transmitted bit of a header word, the index of the coded bit that it carries.
constexpr auto sources = [] {
    constexpr int interleaving_step = 37;
    std::array<uint8_t, sent_bits> made{};
    for (int n = 0; n < sent_bits; ++n) {
        // The second copy is shifted by half a symbol, which puts each bit on the other
        // polarization.
        const int shift = n < header_coded_bits ? 0 : bits_per_symbol / 2;
        made[n] = uint8_t(interleaving_step * (n + shift) % header_coded_bits);
    }
    return made;
}();

const symbol_set& dual_qpsk() {
    static const symbol_set set = [] {
        std::vector<jones_vector> points(1 << bits_per_symbol);
        for (size_t label = 0; label < points.size(); ++label) {
            const auto level = [&](int bit) { return (label >> bit) & 1 ? -0.5 : 0.5; };
            points[label] = {cdouble(level(3), level(2)), cdouble(level(1), level(0))};
        }
        return symbol_set(points, 0);
    }();
    return set;
}

void write_word(uint32_t word, cfloat* h, cfloat* v) {
    const auto coded = encode_header_word(word);
    const uint8_t* scrambling = scrambling_bits();
    uint8_t labels[header_symbols] = {};
    for (int n = 0; n < sent_bits; ++n) {
        uint8_t& label = labels[n / bits_per_symbol];
        label = uint8_t(2 * label + (coded[sources[n]] ^ scrambling[n]));
    }
    static const symbol_mapper mapper(dual_qpsk());
    mapper.map(labels, header_symbols, h, v);
}

} // namespace

void write_training(const header_words& words, dual_samples& frame) {
    frame = preamble();
    for (const uint32_t word : words) {
        const size_t first = frame.size();
        frame.resize(first + header_symbols);
        write_word(word, &frame.h[first], &frame.v[first]);
    }
}

std::optional<uint32_t> read_header_word(dual_view y, const matrix2& channel) {
    float received[sent_bits];
    soft_detector(dual_qpsk(), channel, 0, llr_rule::max_log)
        .detect(y.h, y.v, header_symbols, received);
    const uint8_t* scrambling = scrambling_bits();
    std::array<float, header_coded_bits> llrs{};
    for (int n = 0; n < sent_bits; ++n)
        llrs[sources[n]] += received[n] * float(1 - 2 * scrambling[n]);
    return decode_header_word(llrs);
}

} // namespace gr::pmod3d
