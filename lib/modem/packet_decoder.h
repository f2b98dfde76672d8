// From a frame's samples to its packet. The result depends on that frame alone: the members are
// working memory, so each thread needs a decoder of its own, and any of them gives the same.
//
// The first attempt trains the equaliser on the frame's training, and tracks by the pilots. If the
// CRC fails, what follows depends on how much SNR those estimates have lost:
//
// - Little, as on a flat and steady channel, and the codewords are long: the decisions stand in for
//   known symbols in the tracker alone, once. More would gain 0.02 dB, at twice the cost.
// - Otherwise a long frame's pilots train the equaliser too, and then timing, equaliser and
//   tracking are done again on the decisions, several times.
//
// A frame whose LLRs carry far less than its code needs gets no second attempt.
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

    /// The first step of decode(), which leaves the payload alone.
    void recover(const found_frame& found, bool is_hurried);
    /// The first half of decode(). Returns whether the CRC holds.
    bool read_packet(const found_frame& found, const decoder_settings& settings,
                     std::vector<uint8_t>& packet);
    /// Those that the last packet was read from, as payload_code takes them.
    const float* llrs() const { return d_llrs.data(); }
    /// After read_packet(): the frame's metrics, given every symbol that was sent.
    result measure_against(const dual_samples& sent, const found_frame& found,
                           const decoder_settings& settings);
    /// After measure_against(): whether the signal was there throughout.
    bool is_unbroken() const;
    /// As the last frame left it.
    symbol_recovery& recovery() { return d_recovery; }

private:
    void select(const frame_format& format);
    void describe(const found_frame& found, const decoder_settings& settings, bool all_known,
                  result& decoded) const;
    bool read_with_retries(const demodulation& symbols, std::vector<uint8_t>& packet);
    /// The retries of the second kind, from the first attempt's outcome.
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

    /// That of the frames whose training and pilots d_known holds.
    header_words d_known_header;
    dual_samples d_known, d_data, d_scratch;
    std::vector<float> d_llrs;
};

} // namespace gr::pmod3d
