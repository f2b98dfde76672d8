// From a frame's samples to its packet.
//
// The first attempt knows only the training and the pilots. If the CRC fails, the decisions
// stand in for known symbols, and timing, equaliser and tracking are done again with them.
#pragma once

#include "link/acquisition.h"
#include "link/link_figures.h"
#include "link/payload_code.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {

struct received_frame {
    frame_format format;
    /// The best guess, even if the CRC failed.
    std::vector<uint8_t> packet;
    bool crc_ok;
    /// The first symbol's sample, and the carrier in radians a symbol. link_receiver turns them
    /// into input samples and hertz.
    double position, frequency;
    double clock_error;
    link_figures figures;
    /// Equalised payload symbols, H and V in turn, if asked for.
    std::vector<cfloat> symbols;

    /// The figures that users see, other than the position and the matrix.
    std::array<std::pair<const char*, double>, 7> named_figures() const {
        return {{{"snr_db", figures.snr_db},
                 {"cfo_hz", frequency},
                 {"clock_ppm", clock_error * 1e6},
                 {"xpd_db", figures.xpd_db},
                 {"pdl_db", figures.pdl_db},
                 {"spread_db", figures.spread_db},
                 {"evm", figures.evm}}};
    }
    uint64_t first_sample() const { return uint64_t(std::max(std::llround(position), 0LL)); }
};

class frame_demodulator {
public:
    explicit frame_demodulator(bool cascade) : d_cascade(cascade) {}

    void keep_symbols(size_t count) { d_symbols_to_keep = count; }

    /// Returns how many samples from the start on demodulate() uses.
    int64_t prepare(const frame_format& format, const dual_samples& training);

    received_frame demodulate(const sample_window& samples, const frame_lock& lock);

    /// After a good CRC, up to where the frame was really there. The code can restore an end that
    /// was dropped, and the next frame then begins early.
    size_t symbols_present() const;
    /// Empty, unless the cascade met a packing that it could not separate, or does badly on.
    const std::string& warning() const { return d_warning; }

private:
    void equalize(size_t symbols, bool decided);
    void settle_timing();
    bool correct_timing(double tolerance);
    payload_code::outcome decode(std::vector<uint8_t>& packet);
    std::vector<cfloat> display_symbols() const;

    bool d_cascade, d_cascade_suits = false;
    size_t d_symbols_to_keep = 0;
    std::string d_warning;

    payload_code d_code;
    symbol_sampler d_sampler;
    equalizer d_equalizer;
    channel_tracker d_tracker;
    frame_timing d_timing{};
    double d_frequency = 0;
    /// The last good frame's, as a first guess that usually saves a second pass.
    double d_clock_error = 0;
    dual_samples d_known, d_equalized, d_scratch;
    std::vector<float> d_llrs;
};

} // namespace gr::pmod3d
