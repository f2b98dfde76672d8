// From a frame's samples to its symbols, whatever they carry: timing, matched filter, equaliser and
// tracker. The members are working memory, and a result depends on its frame alone.
#pragma once

#include "modem/found_frame.h"
#include "sync/equalizer.h"
#include "sync/timing_error.h"

namespace gr::pmod3d {

class symbol_recovery {
public:
    /// Trains the equaliser on the frame's training, and tracks by the pilots. `known` has both in
    /// their places, and is read by the calls that follow too.
    /// Unless it `is_hurried`, it begins again if the pilots show that it has lost the carrier.
    void recover(const found_frame& found, const frame_layout& layout, const dual_samples& known,
                 bool is_hurried);
    /// Again, with the pilots as training too.
    void retrain_on_pilots();
    /// Again, once the data has been written into `known` as well.
    void retrain_on_all();
    /// Likewise, but only the tracking, which is far quicker.
    void track_by_all() { track(true); }
    /// Undoes the tracking by the data, which flatters the SNR if the data is wrong.
    void track_by_pilots();
    /// What is left of the carrier's path, by the pilots or by all of `known`.
    carrier_path carrier_left(bool decided);

    const frame_layout& layout() const { return d_layout; }
    const channel_tracker& tracker() const { return d_tracker; }
    const equalizer& filter() const { return d_equalizer; }
    const frame_timing& timing() const { return d_timing; }
    /// The carrier's offset, in radians per symbol.
    double frequency() const { return d_frequency + d_path.frequency() + d_tracker.frequency(); }
    /// How fast that changes, or 0 if the tracker could follow it unaided.
    double drift() const { return d_path.drift; }
    /// Whether the pilots fitted clearly worse than the training, as recover() left them.
    bool has_lost_track() const { return d_has_lost_track; }
    /// With what the known symbols showed in recover(), whatever was retrained since.
    frame_verdict verdict(frame_status status, double snr_db, size_t symbols_present) const;
    /// As blanked_shares(). Empty unless pulses are blanked.
    const std::vector<float>& blanked() const { return d_blanked; }
    /// The stream's sample at this symbol of the frame.
    int64_t sample_at(size_t symbol) const;

private:
    void recover_along(const carrier_path& path, const found_frame& found);
    void train_equalizer(const dual_samples& wanted, size_t count);
    void train_on_whole(const dual_samples& wanted, const std::vector<size_t>& positions);
    void restore_blanked_references(bool decided);
    void settle_timing();
    timing_error correct_timing();
    void equalize(bool decided);
    void track(bool decided);

    frame_layout d_layout;
    const dual_samples* d_known = nullptr;
    symbol_sampler d_sampler;
    equalizer d_equalizer;
    channel_tracker d_tracker;

    frame_timing d_first_timing{}, d_timing{};
    double d_locked_start = 0, d_frequency = 0, d_known_clock_error = 0;
    carrier_path d_path;
    std::vector<float> d_blanked;
    /// The SNRs of the worst and of the best polarization, as recover() left them.
    std::array<double, 2> d_snrs{};
    bool d_tracks_decisions = false, d_has_lost_track = false, d_is_degraded = false;
    dual_samples d_equalized, d_ideal;
};

} // namespace gr::pmod3d
