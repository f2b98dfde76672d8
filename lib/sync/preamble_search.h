// The first, cheap stage of frame synchronization. The preamble repeats one short segment, so a
// delay-and-correlate detector (repetition.h) finds it at any gain, polarization and carrier
// frequency.
//
// That detector gives a complex score for each start position and each of H and V. The search adds
// the two, and takes the squared magnitude of the sum. In this file, "score" means that real
// number. A score above the threshold gives a "candidate". The threshold is low and allows false
// alarms, which the next stage (acquisition.h) rejects. Positions are sample indices, at two
// samples per symbol.
#pragma once

#include "dsp/dual_samples.h"

#include <map>
#include <optional>

namespace gr::pmod3d {

struct preamble_candidate {
    /// The sample at which the preamble starts, to within a few symbols.
    int64_t position;
    /// The carrier offset in radians per symbol, modulo 2 pi / preamble_segment.
    double frequency;
};

/// The adaptive threshold that a score must exceed. An interfering signal could give a candidate
/// every few samples, so the threshold rises with repeated false alarms and then decays. A strong
/// preamble still exceeds the raised threshold.
class candidate_threshold {
public:
    /// Under steady interference, the threshold converges to give one false alarm per `spacing`
    /// samples.
    explicit candidate_threshold(int64_t spacing) : d_spacing(spacing) {}

    void reset() { d_raised_until.reset(); }
    void note_false_alarm(int64_t position);
    /// Returns the threshold at sample `position`. Between false alarms, it never rises with the
    /// position.
    float at(int64_t position) const;

private:
    int64_t d_spacing;
    /// A leaky bucket, stored as the sample at which it will be empty. Each false alarm adds
    /// d_spacing samples.
    std::optional<int64_t> d_raised_until;
};

/// The ranges of a stream in which every score is below the lowest threshold. A second search
/// through the same samples can skip these ranges.
class empty_spans {
public:
    /// Adds the range from sample `begin` to before `end`, and merges it with the ranges that it
    /// touches.
    void add(int64_t begin, int64_t end);
    /// Returns the end of the range that contains `sample`, or `sample` itself if no range does.
    int64_t end_from(int64_t sample) const;
    void forget_before(int64_t sample);

private:
    /// Maps the end of each range to its beginning.
    std::map<int64_t, int64_t> d_spans;
};

/// Returns the first candidate from sample `next` on, or nothing if `window` ends first. It
/// advances `next` past the positions that it has searched. It skips the ranges in `known`, and
/// adds the empty ranges that it finds. If the window's pointer for H or V is null, only the other
/// is used.
std::optional<preamble_candidate> search_preamble(const sample_window& window, int64_t& next,
                                                  const candidate_threshold& threshold,
                                                  empty_spans& known);

} // namespace gr::pmod3d
