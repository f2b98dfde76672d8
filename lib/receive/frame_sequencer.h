// Joins the receiver's parts, from the input as it comes to frames that are ready to decode.
//
// A sound signal goes straight from the front end to the frame synchronizer. When the recovery
// policy says so, the impairment estimator examines the samples since the last good frame. If it
// proposes a correction, rewind() takes those samples again, so what the fault had hidden still
// arrives. All of this happens at fixed places in the stream, so how that is cut makes no
// difference.
//
// For a handler with several threads, all of that runs behind the input, and the look-ahead
// announces the frames that lie between. That makes no difference either.
#pragma once

#include "input/front_end.h"
#include "receive/look_ahead.h"
#include "recovery/impairment_estimator.h"
#include "recovery/probation.h"
#include "recovery/recovery_policy.h"
#include "recovery/roll_off_meter.h"

namespace gr::pmod3d {

struct input_settings {
    double symbol_rate = 1, sample_rate = 2;
    /// Where the signal lies in the band. Without it, the band is searched.
    std::optional<double> offset_hz = 0.0;
    wanted_frames wanted{};
};

class frame_handler {
public:
    virtual ~frame_handler() = default;

    /// This very frame will probably come to take().
    virtual void expect(const shared_frame& frame) = 0;
    /// Nothing if it skips the frame.
    virtual std::optional<frame_verdict> take(const found_frame& found) = 0;
    /// The frames from this sample on will come again. None of them had passed. What was expected
    /// is no longer.
    virtual void withdraw_from(int64_t sample) = 0;
};

class frame_sequencer {
public:
    /// The handler is told to expect up to about `frames_ahead` frames.
    frame_sequencer(const input_settings& settings, frame_handler& handler, size_t frames_ahead);

    /// With frames ahead, the work on the latest samples may be left for later.
    void feed(dual_view samples, size_t count);
    bool has_work_left() const { return !d_steps.empty(); }
    /// Does a small part of it.
    void work();
    /// Decides now what it would have waited to decide. The stream may go on.
    void conclude();
    /// Ends the stream, lets out frames that were cut short, and makes ready for another.
    void finish();
    /// Makes ready for another stream. The counts go on.
    void restart();

    frame_counts counts() const { return {d_synchronizer.counts(), d_payloads}; }
    /// As of the latest frame that passed, or of now if the stream has had none. It outlasts the
    /// stream.
    const input_corrections& corrected() const { return d_report; }
    /// No frame before this sample will come again.
    int64_t settled_until() const { return d_policy.settled_until(); }

private:
    /// Samples that the front end has, and that the synchronizer has yet to be shown.
    struct step {
        int64_t input_end;
        bool ends_chunk;
    };

    bool must_work() const;
    void undo_what_hides_a_frame();
    void append_silence(size_t count);
    void flush_blanker();
    void run_ahead();
    shared_frame cut(const frame_place& place) const;
    shared_frame frame_at(const frame_place& place);
    void take_frames(bool has_ended = false);
    std::optional<corrections> take_frame(const frame_place& place);
    std::optional<corrections> examine_gap_before(const found_frame& found);
    std::optional<corrections> check(const found_frame& found, double snr_db);
    std::optional<corrections> note(const found_frame& found, const frame_verdict& verdict);
    std::optional<corrections> second_try(const found_frame& found);
    std::optional<corrections> check_survivor(const found_frame& found);
    estimate_scope with_pulses(estimate_scope scope, int64_t now) const;
    void recover(bool is_last_chance);
    void estimate_if_due(bool is_last_chance);
    std::optional<corrections> estimate(const receiver_status& now);
    void replay_new_band();
    void rewind(const corrections& wanted);
    void release_samples();
    void update_report();

    checkpoint here() const { return {d_synchronizer.position(), counts()}; }
    receiver_status status(bool is_last_chance) const;
    /// The tuned samples that are kept for these corrections.
    sample_window input_for(const corrections& wanted) const;
    sample_window samples() const { return d_front_end.output().window().until(d_horizon); }
    impaired_samples impaired() const;

    input_settings d_settings;
    frame_handler& d_handler;
    size_t d_frames_ahead;
    front_end d_front_end;
    frame_synchronizer d_synchronizer;
    look_ahead d_look_ahead;
    impairment_estimator d_estimator;
    recovery_policy d_policy{{}};
    probation d_probation;
    roll_off_meter d_roll_off;

    payload_counts d_payloads;
    input_corrections d_report;
    bool d_is_report_stale = false;
    uint64_t d_input_samples = 0;
    bool d_has_ended = false;
    /// To all but the look-ahead, the samples from here on have not yet come.
    int64_t d_horizon = 0;
    std::deque<step> d_steps;
};

} // namespace gr::pmod3d
