// The estimators. Each looks for one impairment in the samples, and proposes corrections for it.
// None knows why it is called, or whether it is believed: a trial judges every proposal.
//
// To add one, write its function, give the front end its correction, and list it in examiner.cc.
#pragma once

#include "input/front_end.h"
#include "modem/frame_synchronizer.h"
#include "recovery/branch_frames.h"
#include "recovery/examination.h"
#include "recovery/limits.h"

namespace gr::pmod3d {

/// Where a frame starts in the output for some corrections, as one branch shows it.
struct frame_position {
    int64_t start;
    int branch;
};

struct proposal {
    corrections wanted;
    /// The impairment is measured beyond doubt, and may hide all frames. The proposal is then taken
    /// unless it does worse, and together with what the later estimators find behind it.
    bool is_sure = false;
    /// The one frame to try it on, in the evidence's output. Otherwise it is tried on several.
    std::optional<frame_position> frame{};
    /// The known symbols cannot tell whether it is right, so it must bring one more packet
    /// that comes in both polarizations.
    bool needs_packet = false;
};

using proposals = std::vector<proposal>;

/// The examined samples, under the corrections that were chosen so far.
class evidence {
public:
    evidence(const front_end& source, const wanted_frames& wanted, const examination& what,
             const corrections& chosen);

    const examination& asked;
    const corrections current;
    const front_end& source;
    const wanted_frames& wanted;
    const time_limits limits;

    /// The first sample that was not yet examined, or that of the suspect frame.
    int64_t recent_from() const;

    /// Without pulses and IQ imbalance, at the input's rate and by its indices.
    sample_window input() { return d_replay.input(); }
    /// Before the corrections that follow the tuner.
    sample_window tuned() { return d_replay.tuned(); }
    const sample_buffer& output_buffer();
    sample_window output() { return output_buffer().window().until(asked.until); }
    /// The first few recent ones in each branch of the output.
    const branch_frames& frames();

private:
    replay d_replay;
    std::optional<branch_frames> d_frames;
};

proposals estimate_pulses(evidence& seen);
proposals estimate_iq_imbalance(evidence& seen);
/// The carrier of a frame that was found. band_search finds a link that is further away.
proposals estimate_carrier(evidence& seen);
proposals estimate_spurs(evidence& seen);
proposals estimate_swap(evidence& seen);
proposals estimate_tuner_gap(evidence& seen);
proposals estimate_clock(evidence& seen);
proposals estimate_skew(evidence& seen);
proposals estimate_delay(evidence& seen);
/// An impairment may have ended, or one damaged frame may have feigned it.
proposals estimate_no_impairment(evidence& seen);

/// It remembers its last measurement.
class drift_estimator {
public:
    proposals operator()(evidence& seen);

private:
    int64_t d_start = -1;
    double d_gap = 0, d_drift = 0;
};

/// With other offsets. The spurs stay where they are in the input.
corrections retuned(corrections wanted, const branch_offsets& offsets, const input_rate& rate);

} // namespace gr::pmod3d
