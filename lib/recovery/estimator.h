// The impairment estimators. Each looks for one impairment in the samples, and proposes corrections
// that compensate it. An estimator does not know why it is called, and does not decide whether its
// proposal is used. A "trial" decides that, by decoding the samples with and without the proposal
// (trial.h).
//
// examination.h defines "examination", "suspect" and "settled". A "branch" is one of the two
// receive channels: 0 is H and 1 is V. Positions are indices into the front end's output, which has
// two samples per symbol.
//
// To add an estimator, write its function, add its correction to the front end, and list it in
// examiner.cc.
#pragma once

#include "input/front_end.h"
#include "modem/frame_synchronizer.h"
#include "recovery/branch_frames.h"
#include "recovery/examination.h"
#include "recovery/limits.h"

namespace gr::pmod3d {

/// The sample at which a frame starts in one branch. The branch matters because a correction of the
/// inter-channel delay shifts the branches by different amounts.
struct frame_position {
    int64_t start;
    int branch;
};

struct proposal {
    /// The complete set of corrections, including those that the estimator left unchanged.
    corrections wanted;
    /// True if the impairment was measured beyond doubt and may be hiding all frames. A "sure"
    /// proposal need not win its trial: it is accepted unless it does worse. It is tried together
    /// with the corrections that the later estimators find once it is applied.
    bool is_sure = false;
    /// If set, the trial decodes only this frame, whose position refers to evidence::output().
    /// Otherwise the trial decodes several spans of the examined samples.
    std::optional<frame_position> frame{};
    /// True if the known symbols (preamble, header and pilots) cannot show whether the proposal is
    /// right. To win, it must then yield at least one more packet whose channel has its two
    /// eigenmodes within 10 dB of each other.
    bool needs_packet = false;
};

using proposals = std::vector<proposal>;

/// The input of every estimator: the samples under examination, processed with the corrections that
/// the examination has chosen so far.
class evidence {
public:
    evidence(const front_end& source, const wanted_frames& wanted, const examination& what,
             const corrections& chosen);

    /// The range of samples to examine, and what is known about the frames in it.
    const examination& asked;
    /// The corrections chosen so far. The front end itself still uses source.in_use().
    const corrections current;
    const front_end& source;
    const wanted_frames& wanted;
    const time_limits limits;

    /// Returns where the recent samples begin: at the first sample that has not been examined yet
    /// or at the suspect frame, whichever is earlier, less time_limits::overlap.
    int64_t recent_from() const;

    /// Returns the input after pulse blanking and IQ correction. It has the input's rate and
    /// indices.
    sample_window input() { return d_replay.input(); }
    /// Returns the samples after tuning and resampling, but before the later corrections such as
    /// spur cancellation.
    sample_window tuned() { return d_replay.tuned(); }
    /// These two return the front end's output with the current corrections. The clock error, the
    /// drift and the sender's skew are still in these samples.
    const sample_buffer& output_buffer();
    sample_window output() { return output_buffer().window().until(asked.until); }
    /// Returns the first four frames from recent_from() on, detected in each branch of output()
    /// separately.
    const branch_frames& frames();

private:
    replay d_replay;
    std::optional<branch_frames> d_frames;
};

/// Impulsive noise, which is then blanked.
proposals estimate_pulses(evidence& seen);
/// The gain and phase imbalance between I and Q in each branch.
proposals estimate_iq_imbalance(evidence& seen);
/// The carrier offset of a frame that was found. band_search finds a signal that is too far off for
/// that.
proposals estimate_carrier(evidence& seen);
/// DC and other spurs.
proposals estimate_spurs(evidence& seen);
/// I and Q swapped in a branch, which inverts its spectrum.
proposals estimate_swap(evidence& seen);
/// A frequency difference between the tuners of H and V.
proposals estimate_tuner_gap(evidence& seen);
/// A large sample clock error.
proposals estimate_clock(evidence& seen);
/// An inter-channel delay of a few symbols, at the transmitter or at the receiver.
proposals estimate_skew(evidence& seen);
/// A longer inter-channel delay, up to time_limits::longest_delay.
proposals estimate_delay(evidence& seen);
/// Proposes to remove the corrections. An impairment may have ended, or one damaged frame may have
/// mimicked it.
proposals estimate_no_impairment(evidence& seen);

/// Proposes corrections::drift and corrections::tuner_gap from the carrier phase over a whole
/// frame. It finds gaps that are too small for estimate_tuner_gap, which looks only at a header. A
/// frame's decoder corrects both by itself, but only if it loses the carrier. This estimator covers
/// the cases in which they merely lower the SNR. It is a class because it proposes only what two
/// successive measurements agree on.
class drift_estimator {
public:
    proposals operator()(evidence& seen);

private:
    /// The start of the frame that was measured last, so that no frame is measured twice.
    int64_t d_start = -1;
    /// The last measurements, in radians per symbol and in radians per symbol squared.
    double d_gap = 0, d_drift = 0;
};

/// Returns `wanted` with its tuning changed to `offsets`, in cycles per input sample. The spurs'
/// frequencies are relative to the tuning, so they are shifted to refer to the same spurs in the
/// input.
corrections retuned(corrections wanted, const branch_offsets& offsets, const input_rate& rate);

} // namespace gr::pmod3d
