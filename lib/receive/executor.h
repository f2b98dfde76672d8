// The interface through which decoding jobs are handed to other threads, and a thread pool that
// implements it.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace gr::pmod3d {

class executor {
public:
    virtual ~executor() = default;

    /// Runs `task` at an unspecified time on any thread, or never runs it. The task must not throw.
    virtual void execute(std::function<void()> task) = 0;
};

/// Returns the number of threads to use: `threads` itself, or one per usable core if `threads` is
/// 0. Throws std::invalid_argument unless `threads` is 0 to 256.
size_t checked_threads(int threads);

/// Only one thread at a time may call the methods.
class thread_pool : public executor {
public:
    /// `threads` is the largest number of worker threads. Each is started only when there is work
    /// for it.
    explicit thread_pool(size_t threads) : d_most_threads(threads) {}
    /// Waits for the tasks that are running, and drops the tasks that have not started.
    ~thread_pool() override;
    thread_pool(const thread_pool&) = delete;
    thread_pool& operator=(const thread_pool&) = delete;

    void execute(std::function<void()> task) override;

private:
    void work();

    size_t d_most_threads;
    std::vector<std::thread> d_threads;

    std::mutex d_mutex;
    std::condition_variable d_has_task;
    std::deque<std::function<void()>> d_tasks;
    size_t d_idle_threads = 0;
    bool d_is_closing = false;
};

} // namespace gr::pmod3d
