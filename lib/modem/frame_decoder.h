// From a frame's samples to its packet. The result depends on that frame alone: the members are
// working memory, so each thread needs a decoder of its own, and any of them gives the same.
//
// The first attempt trains the equaliser on the frame's training, and tracks by the pilots. If the
// CRC fails, a long frame's pilots train the equaliser too. If it still fails, the decisions stand
// in for known symbols, and timing, equaliser and tracking are done again with them. A frame
// whose LLRs carry far less than its code needs gets no second attempt.
#pragma once

#include "frame/demodulation.h"
#include "frame/payload_code.h"
#include "modem/frame_finder.h"
#include "modem/received_frame.h"
#include "sync/timing_error.h"

namespace gr::pmod3d {

struct decoder_settings {
    /// Of the input, to give the metrics their units.
    double symbol_rate = 1, samples_per_symbol = 2;
    /// Packings that do not suit the cascade go to the joint demodulator all the same.
    bool cascade = false;
    /// How many equalised symbols each frame brings.
    size_t symbols_to_keep = 0;
    /// Without them, a frame that passes its CRC brings only its packet.
    bool wants_metrics = true;
    /// A doubtful frame then gets one short attempt.
    bool is_hurried = false;
};

struct decoded_frame {
    received_frame frame;
    /// The finder's index of the sample up to which the frame was surely there.
    int64_t present_until;
};

class frame_decoder {
public:
    decoded_frame decode(const found_frame& found, const decoder_settings& settings);

    /// The first half of decode(). Returns whether the CRC holds.
    bool read_packet(const found_frame& found, const decoder_settings& settings,
                     std::vector<uint8_t>& packet);
    /// Those that the last packet was read from, as payload_code takes them.
    const float* llrs() const { return d_llrs.data(); }
    /// After read_packet(): the frame's metrics, given every symbol that was sent.
    decoded_frame measure_against(const dual_samples& sent, const found_frame& found,
                                  const decoder_settings& settings);
    /// After measure_against(): whether the signal was there throughout.
    bool is_unbroken() const;

private:
    void describe(const found_frame& found, const decoder_settings& settings, bool all_known,
                  decoded_frame& result) const;
    void begin(const found_frame& found);
    bool read_with_retries(const demodulation& symbols, std::vector<uint8_t>& packet);
    void settle_timing();
    timing_error correct_timing();
    void equalize(bool decided);
    void track(bool decided);
    void retrain_on_pilots();
    /// On every symbol of d_known.
    void retrain_on_known();
    payload_code::outcome read_payload(const demodulation& symbols, std::vector<uint8_t>& packet,
                                       payload_code::attempt kind);
    double match_at(size_t first, size_t span) const;
    size_t symbols_present() const;
    size_t symbols_with_pilots() const;
    std::vector<cfloat> equalized_data(size_t count) const;

    payload_code d_code;
    symbol_sampler d_sampler;
    equalizer d_equalizer;
    channel_tracker d_tracker;

    frame_timing d_timing{};
    double d_frequency = 0;
    bool d_tracks_decisions = false;
    /// That of the frames whose training and pilots d_known holds.
    header_words d_known_header;
    dual_samples d_known, d_equalized, d_data, d_scratch;
    std::vector<float> d_llrs;
};

} // namespace gr::pmod3d
