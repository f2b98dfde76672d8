// The one receive path: a frame sequencer, and a decoder for each frame on several threads.
//
// The receivers of packets, of symbols and of patterns differ in their Decoder, and in what they do
// with its results. Those are the same for any number of threads, and however the stream is cut.
#pragma once

#include "dsp/pulse.h"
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
    void feed(dual_view samples, size_t count) { d_sequencer.feed(samples, count); }
    bool has_work_left() const { return d_sequencer.has_work_left(); }
    /// Does a small part of what feed() has left.
    void work() { d_sequencer.work(); }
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
    }
    /// Makes ready for another stream, and drops the frame that this one broke off in.
    virtual void restart() {
        d_sequencer.restart();
        d_queue.give_up_all();
    }

    void set_pace(pace wanted) {
        d_settings.is_hurried = wanted != pace::thorough;
        d_is_skipping = wanted == pace::skipping;
    }

    /// Over all streams.
    frame_counts counts() const { return d_sequencer.counts(); }
    const input_corrections& corrected() const { return d_sequencer.corrected(); }

protected:
    using result = typename Decoder::result;

    /// Of the `threads`, the caller's is one.
    frame_pipeline(const input_settings& input, size_t threads)
        : d_settings{input.symbol_rate, samples_per_symbol(input.symbol_rate, input.sample_rate)},
          d_sequencer(input, *this, threads > 1 ? frames_ahead_a_thread * threads : 0),
          d_workers(std::make_unique<thread_pool>(threads - 1)), d_queue(*d_workers) {}
    /// The workers end first, as their jobs use the other members.
    ~frame_pipeline() override { d_workers.reset(); }

    /// Each frame in turn, with the sample that it starts at.
    virtual void accept(result decoded, int64_t start) = 0;
    /// The frames from this sample on, of which none had passed, will come again.
    virtual void retract_from(int64_t /*sample*/) {}

    /// For when the jobs that were begun would no longer do, as the settings have changed.
    void give_up_jobs() { d_queue.give_up_all(); }
    frame_sequencer& sequencer() { return d_sequencer; }

    decoder_settings d_settings;

private:
    static constexpr size_t frames_ahead_a_thread = 3;

    void expect(const shared_frame& frame) final {
        if (!d_is_skipping)
            d_queue.push(frame, [this, settings = d_settings](const found_frame& found) {
                return decode(found, settings);
            });
    }

    std::optional<frame_verdict> take(const found_frame& found) final {
        std::optional<result> decoded = d_queue.collect(found);
        if (!decoded && d_is_skipping)
            return std::nullopt;
        if (!decoded)
            decoded = decode(found, d_settings);
        const frame_verdict verdict = decoded->verdict;
        accept(std::move(*decoded), int64_t(found.lock.start));
        return verdict;
    }

    void withdraw_from(int64_t sample) final {
        d_queue.give_up_all();
        retract_from(sample);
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

    frame_sequencer d_sequencer;
    std::unique_ptr<executor> d_workers;
    decode_queue<result> d_queue;
    bool d_is_skipping = false;

    std::mutex d_decoders_mutex;
    /// A stack, so that no more of them grow to a long frame's size than ever work at once.
    std::vector<std::unique_ptr<Decoder>> d_idle_decoders;
};

} // namespace gr::pmod3d
