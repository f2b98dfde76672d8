// From a stream of samples to packets: a source of frames, decoders for them, and rate control.
#pragma once

#include "modem/decoder_pool.h"
#include "modem/frame_source.h"
#include "modem/pace_keeper.h"
#include "modem/rate_control.h"

#include <map>

namespace gr::pmod3d {

/// The frames whose figures and advice somebody reads. The others are counted, and not let out.
enum class readership : uint8_t { none, good_frames, all_frames };

class link_receiver : private frame_taker {
public:
    /// `kind` is "joint" or "cascade". The frames are the same for any number of `threads`.
    link_receiver(const source_settings& settings, const std::string& kind, int threads = 1);

    /// How many equalised symbols each frame brings; none at first.
    void keep_symbols(size_t count) { d_settings.symbols_to_keep = count; }
    void set_readership(readership read);
    void set_pace(pace wanted);
    void set_target_loss(double share) { d_control.set_target_loss(share); }

    /// Appends the frames that these samples complete. How the stream is cut makes no difference.
    /// A frame that failed comes again if a correction is then found.
    void process(dual_view samples, size_t count, std::vector<received_frame>& out);
    /// The same, but the last frames may stay with the other threads while more samples are got.
    void feed(dual_view samples, size_t count, std::vector<received_frame>& out);
    bool has_work_left() const { return d_source.has_work_left(); }
    /// Does a small part of what feed() has left.
    void work(std::vector<received_frame>& out);
    /// Ends the stream, and makes ready for another.
    void finish(std::vector<received_frame>& out);
    /// Makes ready for another stream, and drops the frame that this one broke off in.
    void restart();

    /// Over all streams.
    std::map<std::string, uint64_t> counts() const;
    const std::set<std::string>& lacking() const { return d_source.counts().lacking; }
    const input_corrections& corrected() const { return d_source.corrected(); }
    /// Empty, unless the cascade met a packing that it could not separate, or does badly on.
    const std::string& warning() const { return d_warning; }

private:
    void expect(const shared_frame& frame) override;
    std::optional<frame_verdict> take(const found_frame& found) override;
    void go_back(int64_t /*sample*/) override { d_pool.give_up_all(); }
    void let_out(received_frame frame);

    decoder_settings d_settings;
    frame_source d_source;
    decoder_pool d_pool;
    readership d_readership = readership::all_frames;
    bool d_is_skipping = false;
    rate_control d_control;
    std::vector<received_frame>* d_out = nullptr;
    std::string d_warning;
};

} // namespace gr::pmod3d
