#include "modem/decoder_pool.h"

#include <stdexcept>

namespace gr::pmod3d {

size_t checked_threads(int threads) {
    constexpr int most = 256;
    if (threads < 0 || threads > most)
        throw std::invalid_argument("threads must be 1 to " + std::to_string(most) +
                                    ", or 0 for one on each core, not " + std::to_string(threads));
    return threads > 0 ? threads : std::clamp(int(std::thread::hardware_concurrency()), 1, most);
}

decoder_pool::~decoder_pool() {
    {
        const std::lock_guard lock(d_mutex);
        d_is_closing = true;
    }
    d_has_job.notify_all();
    for (std::thread& worker : d_workers)
        worker.join();
}

void decoder_pool::begin(shared_frame frame, const decoder_settings& settings) {
    auto made = std::make_shared<job>(job{std::move(frame), settings});
    held_lock lock(d_mutex);
    d_jobs.push_back(std::move(made));
    const size_t wanted_workers = std::min(d_jobs.size(), d_threads - 1);
    lock.unlock();
    try {
        if (d_workers.size() < wanted_workers)
            d_workers.emplace_back([this] { work(); });
    } catch (const std::system_error&) {
        d_threads = d_workers.size() + 1; // the system allows no more
    }
    d_has_job.notify_one();
}

std::optional<decoded_frame> decoder_pool::collect(const found_frame& frame) {
    held_lock lock(d_mutex);
    const auto is_wanted = [&](const auto& each) { return each->frame.get() == &frame; };
    const auto wanted = std::find_if(d_jobs.begin(), d_jobs.end(), is_wanted);
    if (wanted == d_jobs.end()) {
        while (!d_jobs.empty() && d_jobs.front()->frame->lock.start <= frame.lock.start)
            d_jobs.pop_front();
        return std::nullopt;
    }
    d_jobs.erase(d_jobs.begin(), wanted);
    const std::shared_ptr<job> its = d_jobs.front();
    while (!its->is_done)
        if (!do_next_job(lock))
            d_has_result.wait(lock);
    d_jobs.pop_front();
    lock.unlock();
    if (its->error)
        std::rethrow_exception(its->error);
    return std::move(its->result);
}

void decoder_pool::give_up_all() {
    const std::lock_guard lock(d_mutex);
    d_jobs.clear();
}

decoded_frame decoder_pool::decode(const found_frame& frame, const decoder_settings& settings) {
    job own{nullptr, settings};
    held_lock lock(d_mutex);
    do_job(own, frame, lock);
    if (own.error)
        std::rethrow_exception(own.error);
    return std::move(own.result);
}

void decoder_pool::work() {
    held_lock lock(d_mutex);
    while (!d_is_closing) {
        if (do_next_job(lock))
            d_has_result.notify_one();
        else
            d_has_job.wait(lock);
    }
}

bool decoder_pool::do_next_job(held_lock& lock) {
    const auto is_free = [](const auto& each) { return !each->is_taken; };
    const auto next = std::find_if(d_jobs.begin(), d_jobs.end(), is_free);
    if (next == d_jobs.end())
        return false;
    // A copy, as the job may be given up meanwhile.
    const std::shared_ptr<job> its = *next;
    do_job(*its, *its->frame, lock);
    return true;
}

void decoder_pool::do_job(job& its, const found_frame& frame, held_lock& lock) {
    its.is_taken = true;
    if (d_idle_decoders.empty())
        d_idle_decoders.push_back(std::make_unique<frame_decoder>());
    std::unique_ptr<frame_decoder> decoder = std::move(d_idle_decoders.back());
    d_idle_decoders.pop_back();

    lock.unlock();
    try {
        its.result = decoder->decode(frame, its.settings);
    } catch (...) {
        its.error = std::current_exception();
    }
    lock.lock();
    d_idle_decoders.push_back(std::move(decoder));
    its.is_done = true;
}

} // namespace gr::pmod3d
