#include "kernels/label_table.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace gr::pmod3d {
namespace {

constexpr size_t word_size = sizeof(uint64_t);

bool same_word(const uint8_t* a, const uint8_t* b) { return std::memcmp(a, b, word_size) == 0; }

// Baseline x86-64 has no population-count instruction.
constexpr std::array<uint8_t, 256> ones_in_byte = [] {
    std::array<uint8_t, 256> ones{};
    for (size_t value = 1; value < ones.size(); ++value)
        ones[value] = uint8_t(ones[value / 2] + value % 2);
    return ones;
}();

} // namespace

label_table::label_table(int phase_bits, const std::vector<uint8_t>& labels)
    : d_phase_bits(phase_bits), d_is_plain(std::is_sorted(labels.begin(), labels.end())) {
    std::iota(d_labels.begin(), d_labels.end(), 0);
    std::copy(labels.begin(), labels.end(), d_labels.begin());
    for (size_t pattern = 0; pattern < d_labels.size(); ++pattern)
        d_patterns[d_labels[pattern]] = uint8_t(pattern);
}

void label_table::split(const uint8_t* patterns, size_t count, uint8_t* sphere,
                        uint8_t* phase) const {
    if (!d_is_plain)
        std::transform(patterns, patterns + count, sphere, [&](uint8_t p) { return d_labels[p]; });
    split_labels(d_is_plain ? patterns : sphere, count, d_phase_bits, sphere, phase);
}

void label_table::join(label_view labels, size_t count, uint8_t* patterns) const {
    join_labels(labels.sphere, labels.phase, count, d_phase_bits, patterns);
    if (!d_is_plain)
        std::transform(patterns, patterns + count, patterns,
                       [&](uint8_t label) { return d_patterns[label]; });
}

void label_table::count_errors(label_view sent, label_view got, size_t count,
                               error_counts& counts) const {
    error_counts sum = counts;
    for (size_t first = 0; first < count; first += word_size) {
        const size_t end = std::min(first + word_size, count);
        if (end - first == word_size && same_word(sent.sphere + first, got.sphere + first) &&
            same_word(sent.phase + first, got.phase + first))
            continue;
        for (size_t i = first; i < end; ++i) {
            const unsigned difference = pattern_at(sent, i) ^ pattern_at(got, i);
            const uint64_t wrong = ones_in_byte[difference];
            const uint64_t wrong_sphere = ones_in_byte[difference >> d_phase_bits];
            sum.symbol_errors += wrong > 0 ? 1 : 0;
            sum.sphere_bit_errors += wrong_sphere;
            sum.phase_bit_errors += wrong - wrong_sphere;
            sum.squared_bit_errors += wrong * wrong;
        }
    }
    sum.symbols += count;
    counts = sum;
}

} // namespace gr::pmod3d
