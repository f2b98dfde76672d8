// From a stream of samples to packets: a finder, a decoder for what it finds, and rate control.
#pragma once

#include "modem/frame_decoder.h"
#include "modem/rate_control.h"

#include <map>

namespace gr::pmod3d {

class link_receiver {
public:
    /// `kind` is "joint" or "cascade".
    link_receiver(double symbol_rate, double sample_rate, const std::string& kind,
                  std::vector<constellation::sptr> constellations = {});

    /// How many equalised symbols each frame brings; none at first.
    void keep_symbols(size_t count) { d_settings.symbols_to_keep = count; }

    void set_target_loss(double share) { d_control.set_target_loss(share); }

    /// Appends the frames that these samples complete. How the stream is cut makes no difference.
    void process(dual_view samples, size_t count, std::vector<received_frame>& out);
    /// Ends the stream, and makes ready for another.
    void finish(std::vector<received_frame>& out);
    /// Makes ready for another stream, and drops the frame that this one broke off in.
    void restart() { d_finder.restart(); }

    /// frames_ok, frames_failed, headers_failed and frames_unknown, over all streams.
    std::map<std::string, uint64_t> counts() const;
    const std::set<std::string>& lacking() const { return d_finder.counts().lacking; }
    /// Empty, unless the cascade met a packing that it could not separate, or does badly on.
    const std::string& warning() const { return d_warning; }

private:
    void decode_found_frames(std::vector<received_frame>& out);

    decoder_settings d_settings;
    frame_finder d_finder;
    frame_decoder d_decoder;
    rate_control d_control;
    uint64_t d_frames_ok = 0, d_frames_failed = 0;
    std::string d_warning;
};

} // namespace gr::pmod3d
