#include "modem/link_receiver.h"

#include "dsp/pulse.h"

#include <stdexcept>
#include <utility>

namespace gr::pmod3d {
namespace {

bool is_cascade(const std::string& kind) {
    if (kind != "joint" && kind != "cascade")
        throw std::invalid_argument("the receiver must be 'joint' or 'cascade', not '" + kind +
                                    "'");
    return kind == "cascade";
}

size_t frames_ahead(size_t threads) {
    constexpr size_t for_each_thread = 3;
    return threads > 1 ? for_each_thread * threads : 0;
}

} // namespace

link_receiver::link_receiver(const source_settings& settings, const std::string& kind, int threads)
    : d_settings{settings.symbol_rate,
                 samples_per_symbol(settings.symbol_rate, settings.sample_rate), is_cascade(kind)},
      d_source(settings, frames_ahead(checked_threads(threads))), d_pool(checked_threads(threads)),
      d_control(d_settings.cascade) {}

void link_receiver::set_readership(readership read) {
    // What was begun for no reader would lack its figures.
    if (std::exchange(d_readership, read) == readership::none && read != readership::none)
        d_pool.give_up_all();
    d_settings.wants_metrics = read != readership::none;
}

void link_receiver::set_pace(pace wanted) {
    d_settings.is_hurried = wanted != pace::thorough;
    d_is_skipping = wanted == pace::skipping;
}

void link_receiver::process(dual_view samples, size_t count, std::vector<received_frame>& out) {
    feed(samples, count, out);
    while (has_work_left())
        work(out);
}

void link_receiver::feed(dual_view samples, size_t count, std::vector<received_frame>& out) {
    d_out = &out;
    d_source.process(samples, count, *this);
}

void link_receiver::work(std::vector<received_frame>& out) {
    d_out = &out;
    d_source.work(*this);
}

void link_receiver::finish(std::vector<received_frame>& out) {
    d_out = &out;
    d_source.finish(*this);
    d_pool.give_up_all();
}

void link_receiver::restart() {
    d_source.restart();
    d_pool.give_up_all();
}

void link_receiver::expect(const shared_frame& frame) {
    if (!d_is_skipping)
        d_pool.begin(frame, d_settings);
}

std::optional<frame_verdict> link_receiver::take(const found_frame& found) {
    std::optional<decoded_frame> decoded = d_pool.collect(found);
    if (!decoded && d_is_skipping)
        return std::nullopt;
    if (!decoded)
        decoded = d_pool.decode(found, d_settings);
    if (d_settings.cascade && d_warning.empty())
        d_warning = cascade_refusal(found.format);
    const frame_verdict verdict{decoded->frame.crc_ok, decoded->frame.metrics.snr_db,
                                decoded->present_until};
    let_out(std::move(decoded->frame));
    return verdict;
}

void link_receiver::let_out(received_frame frame) {
    if (d_readership == readership::none)
        return;
    if (frame.crc_ok || d_readership == readership::all_frames) {
        frame.best = frame.takes_advice() ? d_control.advise(frame) : frame.format;
        d_out->push_back(std::move(frame));
    } else if (frame.takes_advice()) {
        d_control.learn_from(frame);
    }
}

std::map<std::string, uint64_t> link_receiver::counts() const {
    const frame_counts& counts = d_source.counts();
    return {{"frames_ok", counts.frames_ok},
            {"frames_failed", counts.frames_failed},
            {"headers_failed", counts.headers_failed},
            {"frames_unknown", counts.frames_unknown},
            {"frames_skipped", counts.frames_skipped}};
}

} // namespace gr::pmod3d
