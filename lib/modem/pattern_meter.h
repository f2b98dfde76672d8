// Counts the errors in the frames of a test pattern.
//
// Each frame is decoded as the link would, once with each demodulator and with no use of the known
// bits. Only then do those serve to measure the channel, so its metrics hold at any error rate.
#pragma once

#include "modem/frame_source.h"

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
    frame_errors joint;
    /// Only if the constellation suits the cascade.
    std::optional<frame_errors> cascade;
};

class pattern_meter : private frame_taker {
public:
    pattern_meter(const source_settings& settings, size_t symbols_to_keep);

    /// Appends frames once no correction can bring them again, which is at the next good one.
    /// A frame that the input ends in never comes.
    void process(dual_view samples, size_t count, std::vector<measured_frame>& out);
    /// Appends all that wait. The stream may go on.
    void conclude(std::vector<measured_frame>& out);

    const frame_counts& counts() const { return d_source.counts(); }
    const input_corrections& corrected() const { return d_source.corrected(); }
    /// Those that are not of a pattern.
    uint64_t other_frames() const { return d_other_frames; }

private:
    struct waiting_frame {
        int64_t start;
        /// Nothing if it is not of a pattern.
        std::optional<measured_frame> measured;
    };

    std::optional<frame_verdict> take(const found_frame& found) override;
    void go_back(int64_t sample) override;
    void let_out_before(int64_t sample, std::vector<measured_frame>& out);
    frame_errors count_errors(const found_frame& found, bool cascade);

    decoder_settings d_settings;
    frame_source d_source;
    frame_decoder d_decoder;
    std::deque<waiting_frame> d_waiting;
    /// The start of the last frame that was let out.
    int64_t d_let_out_until = INT64_MIN;
    uint64_t d_other_frames = 0;

    /// What was sent in the frame at hand.
    payload_code d_sent;
    std::vector<uint8_t> d_packet;
    dual_samples d_symbols;
};

} // namespace gr::pmod3d
