// Decodes a packet from a frame's samples. The result depends on that frame alone. The members are
// only working memory, so each thread needs its own decoder, and all decoders give the same result.
//
// The first attempt trains the equaliser on the preamble and the header, and tracks the channel by
// the pilots. If the CRC fails, the retries depend on how much SNR those estimates have lost:
//
// - If they have lost little, as on a flat and steady channel, and the codewords are long, there is
//   one retry. It repeats only the tracking, with the decisions as known symbols. Further retries
//   would gain 0.02 dB at twice the cost.
// - Otherwise, a long frame's equaliser is first retrained with the pilots too. Then timing,
//   equalisation and tracking are repeated on the decisions, several times.
//
// A frame whose LLRs carry far less information than its code needs gets no retry.
#pragma once

#include "frame/demodulation.h"
#include "frame/payload_code.h"
#include "modem/decoder_settings.h"
#include "modem/received_frame.h"
#include "modem/symbol_recovery.h"

namespace gr::pmod3d {

class packet_decoder {
public:
    struct result {
        received_frame frame;
        frame_verdict verdict;
    };

    result decode(const found_frame& found, const decoder_settings& settings);

    /// The first step of decode(): timing, equalisation and tracking, without decoding the payload.
    void recover(const found_frame& found, bool is_hurried);
    /// The first half of decode(): recover(), followed by decoding with any retries. Returns
    /// whether the CRC passes.
    bool read_packet(const found_frame& found, const decoder_settings& settings,
                     std::vector<uint8_t>& packet);
    /// The LLRs from which the last packet was decoded, in the layout of payload_code::decode().
    const float* llrs() const { return d_llrs.data(); }
    /// Measures the frame's metrics, given every symbol that was sent. Call it after read_packet().
    result measure_against(const dual_samples& sent, const found_frame& found,
                           const decoder_settings& settings);
    /// Returns whether the signal was present throughout the frame. Call it after
    /// measure_against().
    bool is_unbroken() const;
    /// The symbol recovery, in the state in which the last frame left it.
    symbol_recovery& recovery() { return d_recovery; }

private:
    void select(const frame_format& format);
    void describe(const found_frame& found, const decoder_settings& settings, bool all_known,
                  result& decoded) const;
    bool read_with_retries(const demodulation& symbols, std::vector<uint8_t>& packet);
    /// Runs the retries that retrain the equaliser. `outcome` is that of the first attempt.
    bool read_retrained(const demodulation& symbols, std::vector<uint8_t>& packet,
                        payload_code::outcome outcome);
    payload_code::outcome read_payload(const demodulation& symbols, std::vector<uint8_t>& packet,
                                       payload_code::attempt kind);
    void weaken_blanked_llrs();
    double match_at(size_t first, size_t span) const;
    size_t symbols_present() const;
    size_t symbols_with_pilots() const;
    void keep_symbols(size_t most, received_frame& frame) const;
    const channel_tracker& tracker() const { return d_recovery.tracker(); }

    payload_code d_code;
    symbol_recovery d_recovery;

    /// The header of the frame whose training and pilots are in d_known.
    header_words d_known_header;
    dual_samples d_known, d_data, d_scratch;
    std::vector<float> d_llrs;
};

} // namespace gr::pmod3d
