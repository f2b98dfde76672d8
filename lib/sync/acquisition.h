// The second stage of frame synchronization. preamble_search.h finds "candidates", which are rough
// positions where a preamble may start. Acquisition correlates with the known preamble over a grid
// of times and frequencies around a candidate, refines both estimates, and decodes the header.
//
// A header consists of one or more "words", each with its own CRC. All samples are at two per
// symbol.
#pragma once

#include "frame/header.h"
#include "sync/preamble_search.h"
#include "sync/symbol_sampler.h"

namespace gr::pmod3d {

/// A "lock" is the estimate of a frame's start time and carrier frequency. No tracking loop is
/// involved.
struct frame_lock {
    /// The position of the frame's first symbol, as a fractional sample index.
    double start;
    /// The carrier's frequency offset, in radians per symbol.
    double frequency;
};

class acquisition {
public:
    /// The preamble is searched for within this many symbols on either side of the candidate.
    static constexpr int64_t search_reach = 8;
    /// The number of samples that must be available from the candidate's position on. They cover
    /// the search range, the preamble, the first header word, and three symbols for the pulse's
    /// tail.
    static constexpr int64_t samples_needed = 2 * (search_reach + opening_symbols + 3);

    explicit acquisition(const pulse_shape& pulse = {}) { d_sampler.set_pulse(pulse.shortened()); }

    /// Returns the lock of the preamble near `candidate`, or nothing if the correlation is too
    /// weak.
    std::optional<frame_lock> confirm(const sample_window& window,
                                      const preamble_candidate& candidate);
    /// A candidate's frequency is measured from the phase advance over one preamble segment, so it
    /// is ambiguous by multiples of this many radians per symbol.
    static constexpr double frequency_ambiguity = 2 * pi / preamble_segment;
    /// Runs confirm() at five frequencies that are frequency_ambiguity apart, and returns the lock
    /// with the strongest correlation. This covers offsets of up to 31% of the symbol rate on
    /// either side.
    std::optional<frame_lock> confirm_widely(const sample_window& window,
                                             preamble_candidate candidate);

    /// Decodes and returns the header's first word, or nothing if its CRC fails. It also refines
    /// `lock`, first on the preamble and then on the decoded word.
    std::optional<uint32_t> read_header(const sample_window& window, frame_lock& lock);

    /// Decodes the header word that follows `words`, appends it to them, and refines `lock`.
    /// Returns false if the word's CRC fails.
    bool read_next_word(const sample_window& window, frame_lock& lock, header_words& words);

private:
    /// Estimates the channel from the `known` symbols at the start of the sampler's output, and
    /// decodes the header word that follows them.
    std::optional<uint32_t> read_word_behind(const dual_samples& known) const;
    /// Corrects the frequency and the start in `lock` by one least-squares step, which compares the
    /// sampler's output with the `known` symbols.
    void refine(const dual_samples& known, frame_lock& lock);

    /// The correlation score of the last preamble that was confirmed.
    float d_score = 0;
    symbol_sampler d_sampler;
    dual_samples d_opening, d_pattern;
};

} // namespace gr::pmod3d
