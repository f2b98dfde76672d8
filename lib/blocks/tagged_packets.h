// Collects packets from a byte stream with "packet_len" tags. A packet may be longer than the input
// buffer.
#pragma once

#include <gnuradio/block.h>

#include <optional>

namespace gr::pmod3d {

struct tagged_packet {
    std::vector<uint8_t> bytes;
    /// A dictionary with the "tx_time" tag of the packet's first byte. It is empty without that
    /// tag.
    pmt::pmt_t metadata;
};

class tagged_packets {
public:
    /// Reads input 0 of the block.
    tagged_packets(gr::block& block, gr::logger& log) : d_block(block), d_log(log) {}

    /// Reads `bytes` from index `consumed` on, and advances `consumed`. Returns a packet once it is
    /// complete. If the input has `ended`, an incomplete packet is returned as it is.
    std::optional<tagged_packet> take(const uint8_t* bytes, int available, int& consumed,
                                      bool ended);

    bool holds_bytes() const { return !d_packet.bytes.empty(); }
    void clear();

private:
    /// Returns the tags with this key on the bytes [first, end). All offsets count from the block's
    /// read position.
    std::vector<tag_t> tags(const char* key, int first, int end) const;
    bool begin_packet(int index);
    int skip_untagged(int first, int available);

    gr::block& d_block;
    gr::logger& d_log;
    tagged_packet d_packet;
    size_t d_length = 0;
    /// True within a run of untagged bytes, so that the run is logged only once.
    bool d_skipping = false;
};

} // namespace gr::pmod3d
