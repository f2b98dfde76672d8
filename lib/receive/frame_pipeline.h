// The one receive path: a frame sequencer, and a decoder for each frame on several threads.
//
// The receivers of packets, of symbols and of patterns differ in their Decoder, and in what they do
// with its results. Those are the same for any number of threads, and however the stream is cut.
//
// This is the one place that removes the frames which a rewind withdraws. It holds each result back
// until it is settled, which for a good frame is at once. A live receiver may ask for them sooner.
#pragma once

#include "modem/decoder_settings.h"
#include "receive/decode_queue.h"
#include "receive/frame_sequencer.h"
#include "receive/pace_keeper.h"

namespace gr::pmod3d {

/// Decoder::decode(found_frame, decoder_settings) gives a Decoder::result with a `verdict`.
template <class Decoder>
class frame_pipeline : private frame_handler {
public:
    /// The last frames may stay with the other threads while more samples are got.
    void feed(dual_view samples, size_t count) {
        d_sequencer.feed(samples, count);
        deliver_before(d_sequencer.settled_until());
    }
    bool has_work_left() const { return d_sequencer.has_work_left(); }
    /// Does a small part of what feed() has left.
    void work() {
        d_sequencer.work();
        deliver_before(d_sequencer.settled_until());
    }
    /// Feeds the samples, and does all of the work on them.
    void process(dual_view samples, size_t count) {
        feed(samples, count);
        while (has_work_left())
            work();
    }

    /// Ends the stream, and makes ready for another.
    virtual void finish() {
        d_sequencer.finish();
        d_queue.give_up_all();
        deliver_before(INT64_MAX);
    }
    /// Settles all frames so far. The stream may go on.
    void conclude() {
        d_sequencer.conclude();
        deliver_before(INT64_MAX);
    }
    /// Makes ready for another stream, and drops the frame that this one broke off in.
    virtual void restart() {
        d_sequencer.restart();
        d_queue.give_up_all();
        d_held.clear();
    }

    void set_pace(pace wanted) {
        d_settings.is_hurried = wanted != pace::thorough;
        d_is_skipping = wanted == pace::skipping;
    }

    /// Over all streams.
    frame_counts counts() const { return d_sequencer.counts(); }
    const input_corrections& corrected() const { return d_sequencer.corrected(); }
    const diagnosis& diagnosed() const { return d_diagnosis; }
    problem_list problems() const { return d_diagnosis.problems(counts(), corrected()); }
    /// Those since the last call.
    problem_list latest_problems() { return d_diagnosis.review(counts(), corrected()); }

protected:
    using result = typename Decoder::result;

    /// Of the `threads`, the caller's is one.
    frame_pipeline(reader_kind reader, const input_settings& input, size_t threads,
                   bool holds_back = true)
        : d_settings{input.symbol_rate, input.sample_rate / input.symbol_rate},
          d_diagnosis(reader, input.symbol_rate, input.sample_rate, input.offset_hz),
          d_holds_back(holds_back),
          d_sequencer(input, *this, d_diagnosis,
                      threads > 1 ? frames_ahead_per_thread * threads : 0),
          d_workers(std::make_unique<thread_pool>(threads - 1)), d_queue(*d_workers) {}
    /// The workers end first, as their jobs use the other members.
    ~frame_pipeline() override { d_workers.reset(); }

    /// Each frame in turn. Only if results are not held back can it be one that is not settled.
    virtual void deliver(result decoded, bool is_settled) = 0;
    /// The frames that were delivered and are not settled will come again.
    virtual void note_withdrawal() {}

    /// For when the jobs that were begun would no longer do, as the settings have changed.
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

    /// On any thread.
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
    std::optional<result> d_latest;
    /// With the sample that each starts at.
    std::deque<std::pair<int64_t, result>> d_held;
    frame_sequencer d_sequencer;
    std::unique_ptr<executor> d_workers;
    decode_queue<result> d_queue;
    bool d_is_skipping = false;

    std::mutex d_decoders_mutex;
    /// A stack, so that no more of them grow to a long frame's size than ever work at once.
    std::vector<std::unique_ptr<Decoder>> d_idle_decoders;
};

} // namespace gr::pmod3d
