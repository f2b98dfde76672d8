// Counts the errors in the frames of a test pattern.
//
// Each frame is decoded as the link would, once with each demodulator and with no use of the known
// bits. Only then do those serve to measure the channel, so its metrics hold at any error rate.
#pragma once

#include "modem/packet_decoder.h"

namespace gr::pmod3d {

struct frame_errors {
    bool crc_ok;
    /// Among the packet's bits.
    uint64_t wrong_bits;
    decision_errors decisions;
};

struct measured_frame {
    received_frame frame;
    /// If not, the signal dropped out somewhere in it.
    bool is_unbroken;
    /// In symbols. Its burst begins this long before its first one.
    int pulse_reach;
    frame_errors joint;
    /// Only if the constellation suits the cascade.
    std::optional<frame_errors> cascade;
};

class pattern_decoder {
public:
    struct result {
        /// Nothing if the frame is not of a pattern.
        std::optional<measured_frame> measured;
        frame_verdict verdict;
    };

    result decode(const found_frame& found, const decoder_settings& settings);

private:
    frame_errors count_errors(const found_frame& found, decoder_settings settings, bool cascade);

    packet_decoder d_decoder;
    /// What was sent in the frame at hand.
    payload_code d_sent;
    std::vector<uint8_t> d_packet;
    dual_samples d_symbols;
};

} // namespace gr::pmod3d
