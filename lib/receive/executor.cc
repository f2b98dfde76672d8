#include "receive/executor.h"

#include "receive/usable_cores.h"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <system_error>

namespace gr::pmod3d {

size_t checked_threads(int threads) {
    constexpr int most = 256;
    if (threads < 0 || threads > most)
        throw std::invalid_argument("threads must be 1 to " + std::to_string(most) +
                                    ", or 0 for one on each core, not " + std::to_string(threads));
    return threads > 0 ? threads : std::min(usable_cores(), most);
}

thread_pool::~thread_pool() {
    {
        const std::lock_guard lock(d_mutex);
        d_is_closing = true;
    }
    d_has_task.notify_all();
    for (std::thread& each : d_threads)
        each.join();
}

void thread_pool::execute(std::function<void()> task) {
    std::unique_lock lock(d_mutex);
    try {
        if (d_tasks.size() >= d_idle_threads && d_threads.size() < d_most_threads)
            d_threads.emplace_back([this] { work(); });
    } catch (const std::system_error&) {
        d_most_threads = d_threads.size(); // the system allows no more
    }
    if (!d_threads.empty())
        d_tasks.push_back(std::move(task));
    lock.unlock();
    d_has_task.notify_one();
}

void thread_pool::work() {
    std::unique_lock lock(d_mutex);
    while (true) {
        ++d_idle_threads;
        d_has_task.wait(lock, [this] { return d_is_closing || !d_tasks.empty(); });
        --d_idle_threads;
        if (d_is_closing)
            return;
        const std::function<void()> task = std::move(d_tasks.front());
        d_tasks.pop_front();
        lock.unlock();
        task();
        lock.lock();
    }
}

} // namespace gr::pmod3d
