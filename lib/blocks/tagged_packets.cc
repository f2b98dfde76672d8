#include "blocks/tagged_packets.h"

#include "blocks/stream_support.h"

#include "frame/frame_format.h"

namespace gr::pmod3d {

std::vector<tag_t> tagged_packets::tags(const char* key, int first, int end) const {
    const uint64_t read = d_block.nitems_read(0);
    std::vector<tag_t> found = tags_in_range(d_block, 0, read + first, read + end, pmt::mp(key));
    for (tag_t& tag : found)
        tag.offset -= read;
    return found;
}

void tagged_packets::clear() {
    d_packet.bytes.clear();
    d_skipping = false;
}

std::optional<tagged_packet> tagged_packets::take(const uint8_t* bytes, int available,
                                                  int& consumed, bool ended) {
    const bool is_new = !holds_bytes();
    if (is_new && consumed == available)
        return std::nullopt;
    if (is_new && !begin_packet(consumed)) {
        consumed = skip_untagged(consumed, available);
        return std::nullopt;
    }

    int end = std::min(consumed + int(d_length - d_packet.bytes.size()), available);
    // After lock() and unlock(), a block that cuts a stream into packets begins the next packet
    // early. Its tag ends the present packet.
    const std::vector<tag_t> early = tags("packet_len", consumed + (is_new ? 1 : 0), end);
    if (!early.empty())
        end = int(early.front().offset);
    d_packet.bytes.insert(d_packet.bytes.end(), bytes + consumed, bytes + end);
    consumed = end;

    if (d_packet.bytes.size() < d_length && early.empty() && !ended)
        return std::nullopt;
    return std::exchange(d_packet, {});
}

bool tagged_packets::begin_packet(int index) {
    const std::vector<tag_t> lengths = tags("packet_len", index, index + 1);
    const bool is_number = !lengths.empty() && pmt::is_integer(lengths.front().value);
    const long length = is_number ? pmt::to_long(lengths.front().value) : 0;
    if (length < 1 || size_t(length) > max_packet_bytes)
        return false;

    d_length = length;
    d_skipping = false;
    d_packet.metadata = pmt::make_dict();
    for (const tag_t& time : tags("tx_time", index, index + 1))
        d_packet.metadata = pmt::dict_add(d_packet.metadata, time.key, time.value);
    return true;
}

/// Skips bytes that no valid packet_len tag covers. Returns the position of the next such tag, or
/// `available` if there is none.
int tagged_packets::skip_untagged(int first, int available) {
    if (!std::exchange(d_skipping, true))
        d_log.error("bytes dropped from index {:d}: no packet_len tag of 1 to {:d} is there",
                    d_block.nitems_read(0) + first, max_packet_bytes);
    const std::vector<tag_t> later = tags("packet_len", first + 1, available);
    return later.empty() ? available : int(later.front().offset);
}

} // namespace gr::pmod3d
