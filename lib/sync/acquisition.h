// From a candidate to a frame: correlates with the known preamble over time and frequency, refines
// both, and decodes the header.
#pragma once

#include "frame/header.h"
#include "sync/preamble_search.h"
#include "sync/symbol_sampler.h"

namespace gr::pmod3d {

struct frame_lock {
    double start;     ///< the sample of the first symbol
    double frequency; ///< radians per symbol
};

class acquisition {
public:
    /// The preamble is looked for this many symbols either side of the candidate.
    static constexpr int64_t search_reach = 8;
    /// How many samples from the candidate on are used. The last three symbols hold the pulse's
    /// tail.
    static constexpr int64_t samples_needed = 2 * (search_reach + opening_symbols + 3);

    explicit acquisition(const pulse_shape& pulse = {}) { d_sampler.set_pulse(pulse.shortened()); }

    /// Nothing if there is no preamble at the candidate.
    std::optional<frame_lock> confirm(const sample_window& window,
                                      const preamble_candidate& candidate);
    /// A candidate's frequency is known only up to whole steps of this many radians per symbol.
    static constexpr double frequency_ambiguity = 2 * pi / preamble_segment;
    /// The best of those frequencies, up to 31% of the symbol rate either side.
    std::optional<frame_lock> confirm_widely(const sample_window& window,
                                             preamble_candidate candidate);

    /// The header's first word, and `lock` refined by it. Nothing if its CRC fails.
    std::optional<uint32_t> read_header(const sample_window& window, frame_lock& lock);

    /// Appends the header's next word, and refines `lock`. Returns false if its CRC fails.
    bool read_next_word(const sample_window& window, frame_lock& lock, header_words& words);

private:
    /// The word that follows known symbols in the sampler's output.
    std::optional<uint32_t> read_word_behind(const dual_samples& known) const;
    /// Improves `lock` by comparing the sampler's output with known symbols.
    void refine(const dual_samples& known, frame_lock& lock);

    /// Of the last preamble that was confirmed.
    float d_score = 0;
    symbol_sampler d_sampler;
    dual_samples d_opening, d_pattern;
};

} // namespace gr::pmod3d
