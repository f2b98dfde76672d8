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

link_receiver::link_receiver(double symbol_rate, double sample_rate, const std::string& kind,
                             std::vector<constellation::sptr> constellations)
    : d_settings{symbol_rate, samples_per_symbol(symbol_rate, sample_rate), is_cascade(kind)},
      d_finder(d_settings.samples_per_symbol, std::move(constellations)),
      d_control(d_settings.cascade) {}

void link_receiver::process(dual_view samples, size_t count, std::vector<received_frame>& out) {
    for (size_t first = 0; first < count; first += frame_finder::piece) {
        d_finder.push(samples + first, std::min(frame_finder::piece, count - first));
        decode_found_frames(out);
    }
}

void link_receiver::finish(std::vector<received_frame>& out) {
    d_finder.end_stream();
    decode_found_frames(out);
    d_finder.restart();
}

void link_receiver::decode_found_frames(std::vector<received_frame>& out) {
    while (const std::optional<found_frame> found = d_finder.next()) {
        decoded_frame decoded = d_decoder.decode(*found, d_settings);
        d_finder.skip_to(decoded.present_until);
        ++(decoded.frame.crc_ok ? d_frames_ok : d_frames_failed);
        if (d_settings.cascade && d_warning.empty())
            d_warning = cascade_refusal(found->format);
        decoded.frame.best =
            decoded.frame.takes_advice() ? d_control.advise(decoded.frame) : found->format;
        out.push_back(std::move(decoded.frame));
    }
}

std::map<std::string, uint64_t> link_receiver::counts() const {
    return {{"frames_ok", d_frames_ok},
            {"frames_failed", d_frames_failed},
            {"headers_failed", d_finder.counts().headers_failed},
            {"frames_unknown", d_finder.counts().frames_unknown}};
}

} // namespace gr::pmod3d
