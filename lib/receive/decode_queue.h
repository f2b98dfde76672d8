// Runs a job for each frame, and returns the results in the order of the stream.
//
// The caller works too while it waits for a result, so an executor that runs nothing only makes it
// slower.
#pragma once

#include "modem/found_frame.h"
#include "receive/executor.h"

namespace gr::pmod3d {

/// Its methods are for one thread at a time. The executor must run no task once the queue is gone.
template <class Result>
class decode_queue {
public:
    using job = std::function<Result(const found_frame&)>;

    explicit decode_queue(executor& workers) : d_workers(workers) {}

    /// For a frame whose result will probably be wanted. Frames come in the order of the stream.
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

    /// Nothing if the frame was not pushed. The frames before it are given up. It throws what the
    /// job threw.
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

    /// Returns false if every job is taken.
    bool run_next(held_lock& lock) {
        const auto is_free = [](const auto& each) { return !each->is_taken; };
        const auto next = std::find_if(d_entries.begin(), d_entries.end(), is_free);
        if (next == d_entries.end())
            return false;
        // A copy, as the entry may be given up meanwhile.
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
