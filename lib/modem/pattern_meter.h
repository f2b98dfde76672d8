// Counts the errors in the frames of a test pattern.
//
// Each frame is decoded as the link would, once with each demodulator and with no use of the known
// bits. Only then do those serve to measure the channel, so its figures hold at any error rate.
#pragma once

#include "modem/frame_decoder.h"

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

class pattern_meter {
public:
    pattern_meter(double symbol_rate, double sample_rate,
                  std::vector<constellation::sptr> constellations, size_t symbols_to_keep);

    /// Appends the frames that these samples complete. One that the input ends in never comes.
    void process(dual_view samples, size_t count, std::vector<measured_frame>& out);

    const finder_counts& counts() const { return d_finder.counts(); }
    /// Those that are not of a pattern.
    uint64_t other_frames() const { return d_other_frames; }

private:
    void measure_found_frames(std::vector<measured_frame>& out);
    measured_frame measure(const found_frame& found);
    frame_errors count_errors(const found_frame& found, bool cascade);

    decoder_settings d_settings;
    frame_finder d_finder;
    frame_decoder d_decoder;
    uint64_t d_other_frames = 0;

    /// What was sent in the frame at hand.
    payload_code d_sent;
    std::vector<uint8_t> d_packet;
    dual_samples d_symbols;
};

} // namespace gr::pmod3d
