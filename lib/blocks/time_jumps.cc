#include "blocks/time_jumps.h"

#include "blocks/stream_support.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// Returns NaN if the value is not a real number.
double number_in(const pmt::pmt_t& value) {
    if (pmt::is_uint64(value))
        return double(pmt::to_uint64(value));
    return pmt::is_real(value) || pmt::is_integer(value) ? pmt::to_double(value) : NAN;
}

} // namespace

std::optional<time_jumps::stamp> time_jumps::read_stamp(const tag_t& tag) {
    if (!pmt::is_tuple(tag.value) || pmt::length(tag.value) != 2)
        return std::nullopt;
    const stamp read{tag.offset, number_in(pmt::tuple_ref(tag.value, 0)),
                     number_in(pmt::tuple_ref(tag.value, 1))};
    return std::isfinite(read.seconds + read.fraction) ? std::optional(read) : std::nullopt;
}

std::vector<time_jumps::jump> time_jumps::find(gr::block& block, size_t count) {
    static const pmt::pmt_t rate_key = pmt::mp("rx_rate");
    static const pmt::pmt_t time_key = pmt::mp("rx_time");
    constexpr double most_samples = 0x1p62;
    const auto tags_of = [&](const pmt::pmt_t& key) {
        const uint64_t first = block.nitems_read(0);
        return tags_in_range(block, 0, first, first + count, key);
    };

    for (const tag_t& tag : tags_of(rate_key))
        if (pmt::is_real(tag.value))
            d_rate = pmt::to_double(tag.value);
    std::vector<jump> jumps;
    for (const tag_t& tag : tags_of(time_key)) {
        const std::optional<stamp> now = d_rate > 0 ? read_stamp(tag) : std::nullopt;
        if (!now)
            continue;
        const stamp last = d_last.value_or(*now);
        d_last = now;
        // Subtract the whole seconds first. One double that counts from 1970 cannot resolve a
        // sample.
        const double elapsed = (now->seconds - last.seconds) + (now->fraction - last.fraction);
        const double lost = std::round(elapsed * d_rate - double(now->offset - last.offset));
        // Retuning also causes an rx_time tag, but loses no samples.
        if (lost != 0 && std::abs(lost) < most_samples)
            jumps.push_back({now->offset, int64_t(lost)});
    }
    return jumps;
}

} // namespace gr::pmod3d
