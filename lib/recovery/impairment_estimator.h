// Works out why frames do not arrive, and proposes corrections.
//
// It asks the estimators in turn: pulses, spurs, swapped I and Q, the oscillators, a short skew and
// a long delay. Whatever could harm a sound signal is tried on a frame first, and is proposed only
// if it helps.
#pragma once

#include "recovery/estimate_scope.h"
#include "recovery/spur_estimator.h"
#include "recovery/trial_decoder.h"

namespace gr::pmod3d {

/// The same part of a stream before the corrections in use, and after them.
struct impaired_samples {
    sample_window input, corrected;
    corrections in_use;

    impaired_samples since(int64_t first) const {
        return {input.since(first), corrected.since(first), in_use};
    }
    impaired_samples until(int64_t end) const {
        return {input.until(end), corrected.until(end), in_use};
    }
};

class impairment_estimator {
public:
    /// `longest_delay` is in samples at two a symbol.
    impairment_estimator(int64_t longest_delay, wanted_frames wanted);

    std::optional<corrections> estimate(const impaired_samples& seen, const estimate_scope& scope);
    /// For a spur that hides frames in the gap from `gap_start` to a frame that it does not hide.
    /// The samples end with that frame.
    std::optional<corrections> estimate_in_gap(const impaired_samples& seen, int64_t gap_start,
                                               int64_t frame_start);
    /// For the oscillators' faults in a frame that has passed all the same. The samples end with
    /// it.
    std::optional<corrections> estimate_in_survivor(const impaired_samples& seen,
                                                    suspect_frame frame);

    trial_decoder& trials() { return d_trials; }

private:
    /// Whether the frame that failed does clearly better this way.
    bool helps(const corrections& wanted, const sample_window& input, const suspect_frame& failure);
    /// Whether the frame at `start`, with which the samples end, passes now, and does clearly worse
    /// this way.
    bool spoils(const corrections& wanted, const impaired_samples& seen, int64_t start);
    std::optional<corrections> with_blanking(const impaired_samples& seen,
                                             const estimate_scope& scope);
    std::optional<corrections> with_delay(const sample_window& input, int64_t first,
                                          corrections with_spurs, corrections with_sure_spurs,
                                          size_t anchors);

    int64_t d_longest_delay;
    payload_kind d_payload;
    spur_estimator d_spurs;
    trial_decoder d_trials;
};

} // namespace gr::pmod3d
