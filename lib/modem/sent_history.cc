#include "modem/sent_history.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

/// Returns the shortest period that fits into `patterns` at least twice, or 0 if there is none.
size_t period_of(const std::vector<uint8_t>& patterns) {
    // Only a nearly constant stream matches its own start in more places than this.
    constexpr int most_tries = 16;
    constexpr std::ptrdiff_t sample = 256;
    const auto start = patterns.begin();
    const auto limit = start + std::ptrdiff_t(patterns.size() / 2) + sample;
    auto again = start;
    for (int tries = 0; tries < most_tries; ++tries) {
        again = std::search(again + 1, limit, start, start + sample);
        if (again == limit)
            break;
        if (std::equal(again, patterns.end(), start))
            return again - start;
    }
    return 0;
}

} // namespace

void sent_history::append(const uint8_t* patterns, size_t count) {
    extend_opening(patterns, count);
    for (size_t done = 0; done < count;) {
        if (d_chunks.empty() || d_chunks.back().size() == chunk_symbols)
            d_chunks.emplace_back().reserve(chunk_symbols);
        std::vector<uint8_t>& last = d_chunks.back();
        const size_t size = std::min(count - done, chunk_symbols - last.size());
        last.insert(last.end(), patterns + done, patterns + done + size);
        done += size;
    }
    d_end += count;
    drop_released_chunks();
}

void sent_history::extend_opening(const uint8_t* patterns, size_t count) {
    const size_t taken = std::min(count, opening_symbols - d_opening.size());
    d_opening.insert(d_opening.end(), patterns, patterns + taken);
    if (taken > 0 && d_opening.size() == opening_symbols)
        d_period = period_of(d_opening);
    check_period(d_end + taken, patterns + taken, count - taken);
}

void sent_history::check_period(uint64_t index, const uint8_t* patterns, size_t count) {
    for (size_t done = 0; done < count && d_period > 0;) {
        const run expected = from_opening((index + done) % d_period);
        const size_t size = std::min(count - done, expected.count);
        if (!std::equal(patterns + done, patterns + done + size, expected.patterns))
            d_period = 0;
        done += size;
    }
}

void sent_history::release_before(uint64_t index) {
    d_released_before = index;
    drop_released_chunks();
}

void sent_history::drop_released_chunks() {
    for (; d_begin + chunk_symbols <= std::min(d_released_before, d_end); d_begin += chunk_symbols)
        d_chunks.pop_front();
}

size_t sent_history::room() const {
    const size_t most = capacity + chunk_symbols;
    return most - std::min<size_t>(d_end - d_begin, most);
}

sent_history::run sent_history::at(uint64_t index) const {
    if (index >= d_begin) {
        const std::vector<uint8_t>& chunk = d_chunks[(index - d_begin) / chunk_symbols];
        const size_t first = (index - d_begin) % chunk_symbols;
        return {&chunk[first], chunk.size() - first};
    }
    if (index < d_opening.size())
        return from_opening(index);
    const size_t until_kept = d_begin - index;
    if (d_period == 0)
        return {nullptr, until_kept};
    const run repeated = from_opening(index % d_period);
    return {repeated.patterns, std::min(repeated.count, until_kept)};
}

} // namespace gr::pmod3d
