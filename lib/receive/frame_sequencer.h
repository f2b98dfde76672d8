// Runs the receiver's main loop, which turns raw input samples into accepted frames:
//
//     front end -> frame synchronizer -> handler decodes -> supervisor -> handler accepts
//
// The front end tunes, resamples and corrects the input. The frame synchronizer finds preambles and
// reads headers. The handler decodes each frame and returns a "verdict": whether the frame passed,
// and what its known symbols show of the channel.
//
// The supervisor is told of each verdict, of each chunk of 4096 input samples, and of the end of
// the stream. At any of these events it may order an "examination", which searches the recent
// samples for impairments. If that yields new corrections, the supervisor requests a "rewind": the
// front end reprocesses earlier samples with the new corrections, and the frame search restarts
// there. The frames already found from that point on are "withdrawn", and are found again. A frame
// is "settled" once no rewind can withdraw it. Only rewind() ever moves back in the stream.
//
// All these events occur at fixed sample positions, so the output does not depend on how the input
// is split into calls of feed(). If the handler has several threads, the loop runs some way behind
// the input, and a look_ahead announces the frames in between so that they can be decoded early.
// The output does not depend on the number of threads.
//
// Positions are indices into the front end's output, which has two samples per symbol, unless a
// comment says "input samples".
#pragma once

#include "diagnosis/diagnosis.h"
#include "diagnosis/roll_off_meter.h"
#include "receive/look_ahead.h"
#include "recovery/examiner.h"
#include "recovery/supervisor.h"

namespace gr::pmod3d {

struct input_settings {
    /// In Hz.
    double symbol_rate = 1, sample_rate = 2;
    /// The signal's offset from the centre of the input band, in Hz. If it is empty, the receiver
    /// searches the whole band.
    std::optional<double> offset_hz = 0.0;
    /// The kind of payload, the custom constellations and the pulse shape to receive.
    wanted_frames wanted{};
};

/// The owner of a frame_sequencer implements this interface to decode frames and take the results.
class frame_handler {
public:
    virtual ~frame_handler() = default;

    /// Announces that this same frame object will probably be passed to decode() later. The handler
    /// may start to decode it on another thread.
    virtual void expect(const shared_frame& frame) = 0;
    /// Decodes the frame and returns its verdict, or nothing if the handler skips the frame.
    virtual std::optional<frame_verdict> decode(const found_frame& found) = 0;
    /// Accepts the frame that was decoded last as part of the output. Unless `is_settled` is true,
    /// a later rewind may still withdraw it.
    virtual void accept(const seen_frame& frame, bool is_settled) = 0;
    /// Withdraws the frames that start at or after `sample`, which will be found again. This also
    /// cancels all earlier calls of expect().
    virtual void withdraw_from(int64_t sample) = 0;
};

class frame_sequencer {
public:
    /// The sequencer announces up to about `frames_ahead` frames through handler.expect(), and 0
    /// turns the look-ahead off. `witness` is given all input samples and every accepted frame, so
    /// that it can diagnose problems.
    frame_sequencer(const input_settings& settings, frame_handler& handler, diagnosis& witness,
                    size_t frames_ahead);
    frame_sequencer(const frame_sequencer&) = delete;
    frame_sequencer& operator=(const frame_sequencer&) = delete;

    /// Takes `count` input samples of each of H and V. While the look-ahead is running, the work on
    /// the latest samples may be left for work() or for a later call.
    void feed(dual_view samples, size_t count);
    bool has_work_left() const { return !d_steps.empty(); }
    /// Processes at most one chunk of the samples that feed() has left. Call it only if
    /// has_work_left().
    void work();
    /// Does all remaining work, makes the decisions that would otherwise wait for more samples, and
    /// settles all frames. The stream may continue afterwards.
    void conclude();
    /// Ends the stream, decodes any frame that the end cut short, and prepares for a new stream.
    void finish();
    /// Prepares for a new stream. The frame counts are not reset.
    void restart();

    frame_counts counts() const { return {d_synchronizer.counts(), d_payloads}; }
    /// Returns the corrections as they were at the latest frame that passed. If no frame of the
    /// stream has passed, it returns the current corrections. The value stays available after the
    /// stream ends.
    const input_corrections& corrected() const { return d_report; }
    /// Returns the position before which all frames are settled: no frame that starts earlier will
    /// be found again.
    int64_t settled_until() const {
        return d_checkpoints.front().position - frame_synchronizer::early_start;
    }

private:
    /// A position at which a rewind can restart the frame search, with the frame counts to restore.
    struct checkpoint {
        int64_t position;
        frame_counts counts;
    };

    /// Returns whether the loop must advance now, and may not fall further behind the input.
    bool must_work() const;
    void finish_work();
    /// Announces to the handler every frame that the look-ahead can find in the samples so far.
    void run_ahead();
    shared_frame cut(const frame_place& place) const;
    shared_frame frame_at(const frame_place& place);
    void take_frames();
    void take_frame(const frame_place& place);
    void count(const found_frame& found, const seen_frame& frame);
    void examine_end();
    /// Carries out `request`, if there is one, and returns whether there was.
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
    /// In input samples: how many the front end has been given, and how many the loop has
    /// processed.
    int64_t d_appended = 0, d_reached = 0;
    /// The values that d_reached will take, one for each pending call of work().
    std::deque<int64_t> d_steps;
    /// Set when the stream ends: the position of its end, without the silence that flushes the
    /// filters.
    std::optional<int64_t> d_end;
};

} // namespace gr::pmod3d
