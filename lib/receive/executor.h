// Where jobs run besides the thread that waits for them.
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

    /// Runs the task at some time, on any thread, or never. The task does not throw.
    virtual void execute(std::function<void()> task) = 0;
};

/// 0 gives one for each core. Throws std::invalid_argument unless it is 0 to 256.
size_t checked_threads(int threads);

/// Its methods are for one thread at a time.
class thread_pool : public executor {
public:
    /// The threads start when there is work for them.
    explicit thread_pool(size_t threads) : d_most_threads(threads) {}
    /// Waits for the tasks that have begun, and drops the others.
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
