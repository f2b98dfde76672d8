// Decodes frames on several threads, of which the caller's is one.
#pragma once

#include "modem/forerunner.h"
#include "modem/frame_decoder.h"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace gr::pmod3d {

/// 0 gives one for each core. Throws std::invalid_argument unless it is 0 to 256.
size_t checked_threads(int threads);

/// Its methods are for one thread at a time.
class decoder_pool {
public:
    /// The other threads start when there is work for them.
    explicit decoder_pool(size_t threads) : d_threads(threads) {}
    ~decoder_pool();
    decoder_pool(const decoder_pool&) = delete;
    decoder_pool& operator=(const decoder_pool&) = delete;

    /// Queues a frame whose result will probably be wanted.
    void begin(shared_frame frame, const decoder_settings& settings);
    /// Nothing if the frame was not begun. While it waits, the caller decodes queued frames.
    /// Those that were queued before this one are given up.
    std::optional<decoded_frame> collect(const found_frame& frame);
    void give_up_all();

    /// On the caller's thread.
    decoded_frame decode(const found_frame& frame, const decoder_settings& settings);

private:
    struct job {
        shared_frame frame;
        decoder_settings settings;
        bool is_taken = false, is_done = false;
        decoded_frame result{};
        std::exception_ptr error{};
    };
    using held_lock = std::unique_lock<std::mutex>;

    void work();
    /// Returns false if every job is taken.
    bool do_next_job(held_lock& lock);
    void do_job(job& its, const found_frame& frame, held_lock& lock);

    size_t d_threads;
    std::vector<std::thread> d_workers;

    std::mutex d_mutex;
    std::condition_variable d_has_job, d_has_result;
    /// In the order of the stream.
    std::deque<std::shared_ptr<job>> d_jobs;
    /// A stack, so that no more of them grow to a long frame's size than ever work at once.
    std::vector<std::unique_ptr<frame_decoder>> d_idle_decoders;
    bool d_is_closing = false;
};

} // namespace gr::pmod3d
