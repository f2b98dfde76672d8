#include "receive/look_ahead.h"

namespace gr::pmod3d {

void look_ahead::start(const frame_synchronizer& synchronizer, const frame_place& place) {
    d_synchronizer = synchronizer;
    d_is_running = true;
    pass(place);
}

void look_ahead::stop() {
    d_is_running = false;
    d_ahead.clear();
}

void look_ahead::pass(const frame_place& place) {
    /// In samples. The search stops if no frame begins within this distance of the last one's end.
    constexpr int64_t longest_gap = 1 << 18;
    d_synchronizer.skip_to(place.last_block());
    d_gives_up_at = place.end + longest_gap;
}

shared_frame look_ahead::next(const sample_window& window, const cutter& cut) {
    if (!d_is_running)
        return nullptr;
    std::optional<frame_place> place = d_synchronizer.next(window.until(d_gives_up_at));
    if (!place && d_synchronizer.awaits_frame())
        place = d_synchronizer.next(window);
    if (!place) {
        d_is_running = d_synchronizer.awaits_frame() || window.end < d_gives_up_at;
        return nullptr;
    }
    shared_frame frame = cut(*place);
    d_ahead.push_back({place->lock, frame});
    pass(*place);
    return frame;
}

shared_frame look_ahead::claim(const frame_place& place) {
    shared_frame frame;
    while (!d_ahead.empty() && d_ahead.front().lock.start <= place.lock.start) {
        const frame_lock& lock = d_ahead.front().lock;
        if (lock.start == place.lock.start && lock.frequency == place.lock.frequency)
            frame = d_ahead.front().frame;
        d_ahead.pop_front();
    }
    return frame;
}

} // namespace gr::pmod3d
