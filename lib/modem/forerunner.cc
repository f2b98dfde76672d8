#include "modem/forerunner.h"

namespace gr::pmod3d {

void forerunner::start(const frame_finder& finder, const frame_place& place) {
    d_finder = finder;
    d_is_running = true;
    pass(place);
}

void forerunner::stop() {
    d_is_running = false;
    d_foreseen.clear();
}

void forerunner::pass(const frame_place& place) {
    constexpr int64_t short_gap = 4096;
    d_finder.skip_to(place.last_stretch());
    d_gives_up_at = place.end + std::max(short_gap, place.end - int64_t(place.lock.start));
}

shared_frame forerunner::foresee(const sample_buffer& buffer, double tuned_hz) {
    if (!d_is_running)
        return nullptr;
    const sample_window window = buffer.window();
    std::optional<frame_place> place = d_finder.next(window.until(d_gives_up_at));
    if (!place && d_finder.awaits_frame())
        place = d_finder.next(window);
    if (!place) {
        d_is_running = d_finder.awaits_frame() || window.end < d_gives_up_at;
        return nullptr;
    }
    const auto frame = std::make_shared<found_frame>(d_finder.cut_out(*place, buffer));
    frame->tuned_hz = tuned_hz;
    d_foreseen.push_back({place->lock, frame});
    pass(*place);
    return frame;
}

shared_frame forerunner::claim(const frame_place& place) {
    shared_frame frame;
    while (!d_foreseen.empty() && d_foreseen.front().lock.start <= place.lock.start) {
        const frame_lock& lock = d_foreseen.front().lock;
        if (lock.start == place.lock.start && lock.frequency == place.lock.frequency)
            frame = d_foreseen.front().frame;
        d_foreseen.pop_front();
    }
    return frame;
}

} // namespace gr::pmod3d
