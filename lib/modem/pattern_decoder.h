// Counts the errors in the frames of a test pattern.
//
// Each frame is decoded as the link would decode it, once with each demodulator and without using
// the known bits. The known bits are used only afterwards, to measure the channel. So the channel's
// metrics are valid at any error rate.
#pragma once

#include "modem/packet_decoder.h"

namespace gr::pmod3d {

struct frame_errors {
    bool crc_ok;
    /// The number of wrong bits in the decoded packet.
    uint64_t wrong_bits;
    decision_errors decisions;
};

struct measured_frame {
    received_frame frame;
    /// False if the signal dropped out somewhere in the frame.
    bool is_unbroken;
    /// The burst begins this many symbols before the frame's first symbol.
    int pulse_reach;
    frame_errors joint;
    /// Empty unless the constellation suits the cascade.
    std::optional<frame_errors> cascade;
};

class pattern_decoder {
public:
    struct result {
        /// Empty if the frame does not belong to a test pattern.
        std::optional<measured_frame> measured;
        frame_verdict verdict;
    };

    result decode(const found_frame& found, const decoder_settings& settings);

private:
    frame_errors count_errors(const found_frame& found, decoder_settings settings, bool cascade);

    packet_decoder d_decoder;
    /// The encoder, packet and symbols that reproduce what was sent in the current frame.
    payload_code d_sent;
    std::vector<uint8_t> d_packet;
    dual_samples d_symbols;
};

} // namespace gr::pmod3d
