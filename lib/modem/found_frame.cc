#include "modem/found_frame.h"

#include "frame/header_fields.h"
#include "sync/sender_skew.h"

#include <cmath>

namespace gr::pmod3d {

int64_t frame_place::last_block() const {
    const auto symbols = double(format.layout().symbols() - block_symbols);
    return int64_t(lock.start) + 2 * int64_t(symbols * (1 + clock_error));
}

int64_t skew_margin(bool removes_sender_skew) {
    return removes_sender_skew ? longest_sender_skew : 0;
}

found_frame cut_out(const frame_place& place, const sample_buffer& buffer,
                    const corrections& in_use) {
    const int64_t margin =
        symbol_sampler::margin(place.pulse) + skew_margin(in_use.has_sender_skew);
    const int64_t first = int64_t(std::floor(place.lock.start)) - margin;
    found_frame found{place.format, place.lock, buffer.window().until(place.end).since(first),
                      buffer.hold(), place.pulse};
    found.clock_error = place.clock_error;
    found.drift = in_use.drift;
    found.has_blanks = in_use.has_blanks();
    if (!in_use.has_sender_skew)
        return found;

    const auto [h, v] = found.window.samples;
    const size_t count = found.window.size();
    const auto own = std::make_shared<dual_samples>(dual_samples{{h, h + count}, {v, v + count}});
    dual_samples training;
    write_training(words_of(place.format), training);
    found.sender_skew = remove_sender_skew(*own, found.window.begin, training, found.lock);
    found.window.samples = *own;
    found.hold = {own};
    return found;
}

} // namespace gr::pmod3d
