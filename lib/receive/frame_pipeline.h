// The receive path that all receivers share. A frame_sequencer finds the frames on the caller's
// thread, and a Decoder decodes each frame on one of several threads.
//
// The packet, symbol and test-pattern receivers differ only in their Decoder and in what they do
// with its results. The results do not depend on the number of threads, or on how the input is
// split into calls of feed().
//
// When the receiver finds better corrections for an impairment, it "rewinds": it goes back and
// processes earlier samples again. The frames that it had found in those samples are "withdrawn",
// and are then found and decoded a second time. A frame is "settled" once no rewind can withdraw
// it. A good frame (normally, one that passes its CRC) is settled immediately, unless the
// supervisor first asks to examine it and that causes a rewind.
//
// This class is the only place that removes withdrawn frames from the output. By default it holds
// each result back until the frame is settled. The `receiver` block asks for the results at once
// instead, because its ACM feedback cannot wait.
#pragma once

#include "modem/decoder_settings.h"
#include "receive/decode_queue.h"
#include "receive/frame_sequencer.h"
#include "receive/pace_keeper.h"

namespace gr::pmod3d {

/// `Decoder` must have a method decode(found_frame, decoder_settings) that returns a
/// Decoder::result. The result must have a member `verdict`, a frame_verdict, which summarizes how
/// the frame fared: whether it passed, its SNR, and the balance between its polarizations.
template <class Decoder>
class frame_pipeline : private frame_handler {
public:
    /// Takes `count` input samples of each of H and V, and delivers the results that have become
    /// ready. With several threads, the latest frames may still be decoding on return, so that the
    /// caller can fetch more samples in the meantime.
    void feed(dual_view samples, size_t count) {
        d_sequencer.feed(samples, count);
        deliver_before(d_sequencer.settled_until());
    }
    bool has_work_left() const { return d_sequencer.has_work_left(); }
    /// Does one small step of the work that feed() has left. Call it only if has_work_left().
    void work() {
        d_sequencer.work();
        deliver_before(d_sequencer.settled_until());
    }
    /// Feeds the samples and does all of the work on them before it returns.
    void process(dual_view samples, size_t count) {
        feed(samples, count);
        while (has_work_left())
            work();
    }

    /// Ends the stream, delivers all remaining results, and prepares for a new stream.
    virtual void finish() {
        d_sequencer.finish();
        d_queue.give_up_all();
        deliver_before(INT64_MAX);
    }
    /// Settles all frames found so far and delivers their results. The stream may continue
    /// afterwards.
    void conclude() {
        d_sequencer.conclude();
        deliver_before(INT64_MAX);
    }
    /// Prepares for a new stream. An incomplete last frame and any results that are held back are
    /// dropped.
    virtual void restart() {
        d_sequencer.restart();
        d_queue.give_up_all();
        d_held.clear();
    }

    /// Sets how much effort each frame gets, so that a live receiver can keep up with its radio.
    void set_pace(pace wanted) {
        d_settings.is_hurried = wanted != pace::thorough;
        d_is_skipping = wanted == pace::skipping;
    }

    /// Returns the frame counts, summed over all streams.
    frame_counts counts() const { return d_sequencer.counts(); }
    /// Returns the corrections with which the latest frame passed, for reporting to the user.
    const input_corrections& corrected() const { return d_sequencer.corrected(); }
    const diagnosis& diagnosed() const { return d_diagnosis; }
    problem_list problems() const { return d_diagnosis.problems(counts(), corrected()); }
    /// Returns the problems that were seen since the previous call.
    problem_list latest_problems() { return d_diagnosis.review(counts(), corrected()); }

protected:
    using result = typename Decoder::result;

    /// `threads` includes the caller's thread, so 1 starts no workers. If `holds_back` is true, a
    /// result is delivered only when its frame is settled. Otherwise it is delivered immediately.
    frame_pipeline(reader_kind reader, const input_settings& input, size_t threads,
                   bool holds_back = true)
        : d_settings{input.symbol_rate, input.sample_rate / input.symbol_rate},
          d_diagnosis(reader, input.symbol_rate, input.sample_rate, input.offset_hz),
          d_holds_back(holds_back),
          d_sequencer(input, *this, d_diagnosis,
                      threads > 1 ? frames_ahead_per_thread * threads : 0),
          d_workers(std::make_unique<thread_pool>(threads - 1)), d_queue(*d_workers) {}
    /// The worker threads are stopped first, because their jobs use the other members.
    ~frame_pipeline() override { d_workers.reset(); }

    /// Receives the result of each frame, in stream order. `is_settled` can be false only if
    /// results are not held back.
    virtual void deliver(result decoded, bool is_settled) = 0;
    /// Called at each rewind. Frames that were delivered before they were settled will be delivered
    /// again.
    virtual void note_withdrawal() {}

    /// Discards the queued jobs. Call it when a change of d_settings makes their results unusable.
    void give_up_jobs() { d_queue.give_up_all(); }

    decoder_settings d_settings;
    diagnosis d_diagnosis;

private:
    static constexpr size_t frames_ahead_per_thread = 3;

    void expect(const shared_frame& frame) final {
        if (!d_is_skipping)
            d_queue.push(frame, [this, settings = d_settings](const found_frame& found) {
                return decode(found, settings);
            });
    }

    std::optional<frame_verdict> decode(const found_frame& found) final {
        d_latest = d_queue.collect(found);
        if (!d_latest && !d_is_skipping)
            d_latest = decode(found, d_settings);
        return d_latest ? std::optional(d_latest->verdict) : std::nullopt;
    }

    void accept(const seen_frame& frame, bool is_settled) final {
        if (!d_latest)
            return;
        if (d_holds_back)
            d_held.emplace_back(frame.start(), std::move(*d_latest));
        else
            deliver(std::move(*d_latest), is_settled);
    }

    void withdraw_from(int64_t sample) final {
        d_queue.give_up_all();
        while (!d_held.empty() && d_held.back().first >= sample)
            d_held.pop_back();
        note_withdrawal();
    }

    void deliver_before(int64_t sample) {
        for (; !d_held.empty() && d_held.front().first < sample; d_held.pop_front())
            deliver(std::move(d_held.front().second), true);
    }

    /// Decodes one frame with a Decoder that no other thread is using. Any thread may call this.
    result decode(const found_frame& found, const decoder_settings& settings) {
        std::unique_lock lock(d_decoders_mutex);
        if (d_idle_decoders.empty())
            d_idle_decoders.push_back(std::make_unique<Decoder>());
        std::unique_ptr<Decoder> decoder = std::move(d_idle_decoders.back());
        d_idle_decoders.pop_back();
        lock.unlock();
        result decoded = decoder->decode(found, settings);
        lock.lock();
        d_idle_decoders.push_back(std::move(decoder));
        return decoded;
    }

    bool d_holds_back;
    /// The result of the frame that was decoded last, or nothing if that frame was skipped.
    std::optional<result> d_latest;
    /// The results that are held back, each with the index of the sample at which its frame starts.
    std::deque<std::pair<int64_t, result>> d_held;
    frame_sequencer d_sequencer;
    std::unique_ptr<executor> d_workers;
    decode_queue<result> d_queue;
    bool d_is_skipping = false;

    std::mutex d_decoders_mutex;
    /// The decoders that are not in use. A decoder's buffers grow to the size of its longest frame.
    /// Using this list as a stack means that only as many decoders grow as ever run at the same
    /// time.
    std::vector<std::unique_ptr<Decoder>> d_idle_decoders;
};

} // namespace gr::pmod3d
