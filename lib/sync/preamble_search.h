// The first, cheap look for preambles: repeats in the signal, whatever its gain, polarization and
// frequency. It errs towards false alarms, which acquisition weeds out.
#pragma once

#include "dsp/dual_samples.h"

#include <map>
#include <optional>

namespace gr::pmod3d {

struct preamble_candidate {
    int64_t position; ///< within a few symbols of the first one
    double frequency; ///< radians per symbol
};

/// The score that makes a candidate. A foreign signal could give one every few samples, so the
/// threshold rises with each false alarm, and soon falls again. A preamble that stands out still
/// passes.
class candidate_threshold {
public:
    /// It settles where false alarms come this many samples apart.
    explicit candidate_threshold(int64_t spacing) : d_spacing(spacing) {}

    void reset() { d_raised_until.reset(); }
    void note_false_alarm(int64_t position);
    /// Between false alarms, it never rises with the position.
    float at(int64_t position) const;

private:
    int64_t d_spacing;
    /// A leaky bucket, in samples: each false alarm adds one spacing, and the stream drains it.
    std::optional<int64_t> d_raised_until;
};

/// The spans of a stream in which no start scores enough for any threshold. With them, a search
/// that follows another through the same samples need not score them again.
class empty_spans {
public:
    void add(int64_t begin, int64_t end);
    /// The end of the span that holds this sample, or the sample itself.
    int64_t end_from(int64_t sample) const;
    void forget_before(int64_t sample);

private:
    /// Each span's beginning, by its end.
    std::map<int64_t, int64_t> d_spans;
};

/// Looks at starts from `next` on, as far as the samples allow, and moves `next` past them.
/// A branch that is null is left out.
std::optional<preamble_candidate> search_preamble(const sample_window& window, int64_t& next,
                                                  const candidate_threshold& threshold,
                                                  empty_spans& known);

} // namespace gr::pmod3d
