// Recovers a frame's symbols from its samples, whatever the symbols carry. The steps are timing
// recovery, matched filtering, equalisation and channel tracking. The members are only working
// memory, so a result depends on its frame alone.
#pragma once

#include "modem/found_frame.h"
#include "sync/equalizer.h"
#include "sync/timing_error.h"

namespace gr::pmod3d {

class symbol_recovery {
public:
    /// Trains the equaliser on the frame's training, and tracks the channel by the pilots. `known`
    /// holds the training and the pilots at their positions in the frame. The later calls read it
    /// too, so it must outlive them. Unless `is_hurried` is set, recovery is repeated on a better
    /// carrier path if the pilots show that the carrier was lost.
    void recover(const found_frame& found, const frame_layout& layout, const dual_samples& known,
                 bool is_hurried);
    /// Retrains the equaliser on the training and the pilots, and tracks again.
    void retrain_on_pilots();
    /// Repeats timing, equalisation and tracking on all symbols. The caller must first have written
    /// the data symbols into `known`.
    void retrain_on_all();
    /// Like retrain_on_all(), but repeats only the tracking, which is far quicker.
    void track_by_all() { track(true); }
    /// Returns to tracking by the pilots. Tracking by the data overstates the SNR if the data is
    /// wrong.
    void track_by_pilots();
    /// Estimates the residual carrier path: from all of `known` if `decided` is true, and otherwise
    /// from the training and the pilots.
    carrier_path carrier_left(bool decided);

    const frame_layout& layout() const { return d_layout; }
    const channel_tracker& tracker() const { return d_tracker; }
    const equalizer& filter() const { return d_equalizer; }
    const frame_timing& timing() const { return d_timing; }
    /// The carrier's offset, in radians per symbol.
    double frequency() const { return d_frequency + d_path.frequency() + d_tracker.frequency(); }
    /// The carrier's drift in radians per symbol squared, or 0 if the tracker could follow it
    /// unaided.
    double drift() const { return d_path.drift; }
    /// Whether the pilots fitted significantly worse than the training at the end of recover().
    bool has_lost_track() const { return d_has_lost_track; }
    /// Builds the frame's verdict. Its channel measurements are those of recover(), and are not
    /// affected by later retraining.
    frame_verdict verdict(frame_status status, double snr_db, size_t symbols_present) const;
    /// The blanked fraction of each symbol's energy, from blanked_shares(). Empty unless impulsive
    /// noise is being blanked.
    const std::vector<float>& blanked() const { return d_blanked; }
    /// Returns the stream's sample index at this symbol of the frame.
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
    /// The linear SNRs of the worst and the best polarization at the end of recover().
    std::array<double, 2> d_snrs{};
    bool d_tracks_decisions = false, d_has_lost_track = false, d_is_degraded = false;
    dual_samples d_equalized, d_ideal;
};

} // namespace gr::pmod3d
