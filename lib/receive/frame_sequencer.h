// Runs the receiver's loop, from the input as it comes to frames that count:
//
//     front end -> frame synchronizer -> handler decodes -> supervisor -> handler accepts
//
// The supervisor hears of each frame, of each chunk of input and of the stream's end. It may answer
// any of these with a request to go back, which rewind() carries out. Nothing else goes back.
//
// All of this happens at fixed places in the stream, so the output does not depend on how the
// stream is cut. For a handler with several threads the loop runs behind the input, and the
// look-ahead announces the frames that lie between. The output does not depend on that either.
#pragma once

#include "diagnosis/diagnosis.h"
#include "diagnosis/roll_off_meter.h"
#include "receive/look_ahead.h"
#include "recovery/examiner.h"
#include "recovery/supervisor.h"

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

    /// This very frame will probably come to decode().
    virtual void expect(const shared_frame& frame) = 0;
    /// Nothing if it skips the frame.
    virtual std::optional<frame_verdict> decode(const found_frame& found) = 0;
    /// The frame that was decoded last counts. Unless it `is_settled`, it may yet be withdrawn.
    virtual void accept(const seen_frame& frame, bool is_settled) = 0;
    /// The frames from this sample on will come again. What was expected is no longer.
    virtual void withdraw_from(int64_t sample) = 0;
};

class frame_sequencer {
public:
    /// The handler is told to expect up to about `frames_ahead` frames. `witness` is shown the
    /// samples, and each frame that counts.
    frame_sequencer(const input_settings& settings, frame_handler& handler, diagnosis& witness,
                    size_t frames_ahead);
    frame_sequencer(const frame_sequencer&) = delete;
    frame_sequencer& operator=(const frame_sequencer&) = delete;

    /// With frames ahead, the work on the latest samples may be left for later.
    void feed(dual_view samples, size_t count);
    bool has_work_left() const { return !d_steps.empty(); }
    /// Does a small part of it.
    void work();
    /// Decides now what it would have waited to decide, and settles all frames. The stream may go
    /// on.
    void conclude();
    /// Ends the stream, lets out frames that were cut short, and makes ready for another.
    void finish();
    /// Makes ready for another stream. The counts go on.
    void restart();

    frame_counts counts() const { return {d_synchronizer.counts(), d_payloads}; }
    /// As of the latest frame that passed, or of now if the stream has had none. It outlasts the
    /// stream.
    const input_corrections& corrected() const { return d_report; }
    /// No frame that starts before this sample will come again.
    int64_t settled_until() const {
        return d_checkpoints.front().position - frame_synchronizer::early_start;
    }

private:
    /// A place from which the search for frames can begin again, with the counts up to there.
    struct checkpoint {
        int64_t position;
        frame_counts counts;
    };

    bool must_work() const;
    void finish_work();
    void run_ahead();
    shared_frame cut(const frame_place& place) const;
    shared_frame frame_at(const frame_place& place);
    void take_frames();
    void take_frame(const frame_place& place);
    void count(const found_frame& found, const seen_frame& frame);
    void examine_end();
    /// Returns whether there was a request.
    bool rewind(const std::optional<rewind_request>& request);
    void add_checkpoint();
    void update_report();

    frame_handler& d_handler;
    diagnosis& d_diagnosis;
    size_t d_frames_ahead;
    front_end d_front_end;
    frame_synchronizer d_synchronizer;
    look_ahead d_look_ahead;
    examiner d_examiner;
    std::optional<supervisor> d_supervisor;
    roll_off_meter d_roll_off;

    std::deque<checkpoint> d_checkpoints;
    payload_counts d_payloads;
    input_corrections d_report;
    bool d_is_report_stale = false;
    /// How many samples the front end has been given, and how many of them the loop has come to.
    int64_t d_appended = 0, d_reached = 0;
    /// The values that d_reached will take in turn.
    std::deque<int64_t> d_steps;
    /// Where the stream's own samples end, once it has ended.
    std::optional<int64_t> d_end;
};

} // namespace gr::pmod3d
