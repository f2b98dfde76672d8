#include "blocks/frame_tally.h"

#include "blocks/messages.h"

#include <algorithm>
#include <utility>

namespace gr::pmod3d {
namespace {

/// Finds the values of several keys in one pass over a dictionary. pmt::dict_ref would make one
/// pass per key.
template <size_t Count>
class value_finder {
public:
    explicit value_finder(const std::array<const char*, Count>& names) {
        std::transform(names.begin(), names.end(), d_keys.begin(), pmt::intern);
    }

    std::array<pmt::pmt_t, Count> operator()(pmt::pmt_t rest) const {
        std::array<pmt::pmt_t, Count> values;
        for (size_t found = 0; found < Count; rest = pmt::cdr(rest)) {
            const pmt::pmt_t entry = pmt::car(rest); // throws if a key is missing
            const auto key = std::find(d_keys.begin(), d_keys.end(), pmt::car(entry));
            if (key != d_keys.end()) {
                values[key - d_keys.begin()] = pmt::cdr(entry);
                ++found;
            }
        }
        return values;
    }

private:
    std::array<pmt::pmt_t, Count> d_keys;
};

} // namespace

frame_tally::frame frame_tally::add(const pmt::pmt_t& pdu) {
    static const value_finder find_metrics(frame_totals::averaged);
    static const value_finder find_facts(
        std::array{"crc_ok", "pattern", "position", "channel", "isolation_floor_db"});
    const pmt::pmt_t metadata = pmt::car(pdu);
    const auto metrics = find_metrics(metadata);
    const auto [crc_ok, is_pattern, position, channel, floor_db] = find_facts(metadata);
    const frame added{pmt::to_bool(crc_ok), pmt::to_bool(is_pattern), pmt::to_uint64(position)};

    frame_totals& totals = added.crc_ok ? d_good : d_failed;
    for (size_t k = 0; k < metrics.size(); ++k)
        totals.sums[k] += pmt::to_double(metrics[k]);
    totals.ports.add_reported(read_matrix(channel, "channel"), pmt::to_double(floor_db));
    totals.latest = metadata;
    // A file packet's header varies by a few bytes with its offset, so lengths this close count as
    // equal.
    constexpr size_t same_length = 4;
    const size_t length = pmt::length(pmt::cdr(pdu));
    if (length + same_length >= std::exchange(totals.latest_length, length))
        totals.typical = metadata;
    ++totals.count;
    return added;
}

} // namespace gr::pmod3d
