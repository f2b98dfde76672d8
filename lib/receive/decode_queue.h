// A queue that decodes frames in parallel, one job per frame, and returns the results in stream
// order.
//
// The calling thread also runs jobs while it waits for a result. An executor that never runs its
// tasks therefore makes the queue slower, but cannot block it.
#pragma once

#include "modem/found_frame.h"
#include "receive/executor.h"

namespace gr::pmod3d {

/// Only one thread at a time may call the methods. The executor must not run any task after the
/// queue has been destroyed.
template <class Result>
class decode_queue {
public:
    using job = std::function<Result(const found_frame&)>;

    explicit decode_queue(executor& workers) : d_workers(workers) {}

    /// Queues `work` for a frame whose result will probably be needed. Frames must be pushed in
    /// stream order.
    void push(shared_frame frame, job work) {
        auto made = std::make_shared<entry>(entry{std::move(frame), std::move(work)});
        held_lock lock(d_mutex);
        d_entries.push_back(std::move(made));
        lock.unlock();
        d_workers.execute([this] {
            held_lock own_lock(d_mutex);
            if (run_next(own_lock))
                d_has_result.notify_one();
        });
    }

    /// Waits for the job of `frame` and returns its result, or nothing if the frame is not in the
    /// queue. The jobs of all earlier frames are discarded. If the job threw an exception,
    /// collect() rethrows it.
    std::optional<Result> collect(const found_frame& frame) {
        held_lock lock(d_mutex);
        const auto is_wanted = [&](const auto& each) { return each->frame.get() == &frame; };
        const auto wanted = std::find_if(d_entries.begin(), d_entries.end(), is_wanted);
        if (wanted == d_entries.end()) {
            while (!d_entries.empty() && d_entries.front()->frame->lock.start <= frame.lock.start)
                d_entries.pop_front();
            return std::nullopt;
        }
        d_entries.erase(d_entries.begin(), wanted);
        const std::shared_ptr<entry> its = d_entries.front();
        while (!its->is_done)
            if (!run_next(lock))
                d_has_result.wait(lock);
        d_entries.pop_front();
        if (its->error)
            std::rethrow_exception(its->error);
        return std::move(its->result);
    }

    /// Discards all jobs. A job that is running finishes, but its result is dropped.
    void give_up_all() {
        const std::lock_guard lock(d_mutex);
        d_entries.clear();
    }

private:
    struct entry {
        shared_frame frame;
        job work;
        bool is_taken = false, is_done = false;
        Result result{};
        std::exception_ptr error{};
    };
    using held_lock = std::unique_lock<std::mutex>;

    /// Runs the first job that no thread has taken yet, and releases `lock` while the job runs.
    /// Returns false if there is no such job.
    bool run_next(held_lock& lock) {
        const auto is_free = [](const auto& each) { return !each->is_taken; };
        const auto next = std::find_if(d_entries.begin(), d_entries.end(), is_free);
        if (next == d_entries.end())
            return false;
        // The pointer is copied because the entry may be removed from the queue while its job runs.
        const std::shared_ptr<entry> its = *next;
        its->is_taken = true;
        lock.unlock();
        try {
            its->result = its->work(*its->frame);
        } catch (...) {
            its->error = std::current_exception();
        }
        lock.lock();
        its->is_done = true;
        return true;
    }

    executor& d_workers;
    std::mutex d_mutex;
    std::condition_variable d_has_result;
    std::deque<std::shared_ptr<entry>> d_entries;
};

} // namespace gr::pmod3d
