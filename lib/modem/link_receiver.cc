#include "modem/link_receiver.h"

#include "dsp/pulse.h"

#include <stdexcept>

namespace gr::pmod3d {
namespace {

bool is_cascade(const std::string& kind) {
    if (kind != "joint" && kind != "cascade")
        throw std::invalid_argument("the receiver must be 'joint' or 'cascade', not '" + kind +
                                    "'");
    return kind == "cascade";
}

} // namespace

link_receiver::link_receiver(const source_settings& settings, const std::string& kind)
    : d_settings{settings.symbol_rate,
                 samples_per_symbol(settings.symbol_rate, settings.sample_rate), is_cascade(kind)},
      d_source(settings), d_control(d_settings.cascade) {}

void link_receiver::process(dual_view samples, size_t count, std::vector<received_frame>& out) {
    d_out = &out;
    d_source.process(samples, count, *this);
}

void link_receiver::finish(std::vector<received_frame>& out) {
    d_out = &out;
    d_source.finish(*this);
}

frame_verdict link_receiver::take(const found_frame& found) {
    decoded_frame decoded = d_decoder.decode(found, d_settings);
    received_frame& frame = d_out->emplace_back(std::move(decoded.frame));
    if (d_settings.cascade && d_warning.empty())
        d_warning = cascade_refusal(found.format);
    frame.best = frame.takes_advice() ? d_control.advise(frame) : found.format;
    return {frame.crc_ok, frame.figures.snr_db, decoded.present_until};
}

std::map<std::string, uint64_t> link_receiver::counts() const {
    const frame_counts& counts = d_source.counts();
    return {{"frames_ok", counts.frames_ok},
            {"frames_failed", counts.frames_failed},
            {"headers_failed", counts.headers_failed},
            {"frames_unknown", counts.frames_unknown}};
}

} // namespace gr::pmod3d
