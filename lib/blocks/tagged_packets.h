// Gathers packets from a byte stream with "packet_len" tags. One may be longer than the buffer.
#pragma once

#include <gnuradio/block.h>

#include <optional>

namespace gr::pmod3d {

struct tagged_packet {
    std::vector<uint8_t> bytes;
    /// The "tx_time" tag on its first byte, as a dictionary, which is empty without one.
    pmt::pmt_t metadata;
};

class tagged_packets {
public:
    /// Reads input 0 of the block.
    tagged_packets(gr::block& block, gr::logger& log) : d_block(block), d_log(log) {}

    /// Reads `bytes` from `consumed` on, and moves that past what it took. Once the input has
    /// `ended`, a packet that is cut short is let out as it is.
    std::optional<tagged_packet> take(const uint8_t* bytes, int available, int& consumed,
                                      bool ended);

    bool holds_bytes() const { return !d_packet.bytes.empty(); }
    void clear();

private:
    /// On the bytes from `first` to before `end`, counted from the block's read position.
    std::vector<tag_t> tags(const char* key, int first, int end) const;
    bool begin_packet(int index);
    int skip_untagged(int first, int available);

    gr::block& d_block;
    gr::logger& d_log;
    tagged_packet d_packet;
    size_t d_length = 0;
    /// So that one run of untagged bytes is logged once.
    bool d_skipping = false;
};

} // namespace gr::pmod3d
