// From a stream of samples to packets: a source of frames, a decoder for them, and rate control.
#pragma once

#include "modem/frame_source.h"
#include "modem/rate_control.h"

#include <map>

namespace gr::pmod3d {

class link_receiver : private frame_taker {
public:
    /// `kind` is "joint" or "cascade".
    link_receiver(const source_settings& settings, const std::string& kind);

    /// How many equalised symbols each frame brings; none at first.
    void keep_symbols(size_t count) { d_settings.symbols_to_keep = count; }

    void set_target_loss(double share) { d_control.set_target_loss(share); }

    /// Appends the frames that these samples complete. How the stream is cut makes no difference.
    /// A frame that failed comes again if a correction is then found.
    void process(dual_view samples, size_t count, std::vector<received_frame>& out);
    /// Ends the stream, and makes ready for another.
    void finish(std::vector<received_frame>& out);
    /// Makes ready for another stream, and drops the frame that this one broke off in.
    void restart() { d_source.restart(); }

    /// frames_ok, frames_failed, headers_failed and frames_unknown, over all streams.
    std::map<std::string, uint64_t> counts() const;
    const std::set<std::string>& lacking() const { return d_source.counts().lacking; }
    const input_corrections& corrected() const { return d_source.corrected(); }
    /// Empty, unless the cascade met a packing that it could not separate, or does badly on.
    const std::string& warning() const { return d_warning; }

private:
    frame_verdict take(const found_frame& found) override;

    decoder_settings d_settings;
    frame_source d_source;
    frame_decoder d_decoder;
    rate_control d_control;
    std::vector<received_frame>* d_out = nullptr;
    std::string d_warning;
};

} // namespace gr::pmod3d
