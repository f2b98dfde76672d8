// Finds a link's signal anywhere in the input's band.
//
// The stream is looked at in overlapping blocks. Each place where the spectrum has a hump of
// about the symbol rate is tuned to, and counts if a header can be read there.
#pragma once

#include "dsp/fft.h"
#include "dsp/spur_search.h"
#include "input/tuner.h"
#include "sync/frame_detection.h"

#include <deque>

namespace gr::pmod3d {

/// The first frame in one branch of the window's last samples, even behind strong spurs.
std::optional<detection> detect_behind_spurs(const sample_window& window, int branch,
                                             spur_search& search);

class band_search {
public:
    /// The stream comes in chunks that never cross a multiple of `chunk` samples.
    band_search(double samples_per_symbol, size_t chunk);

    void append(dual_view samples, size_t count);
    /// Whether a block has ended, so that look() must come before more samples.
    bool is_due() const { return d_held.size() - d_analysed >= d_hop; }
    /// The offset of a signal away from the centre, in cycles a sample.
    std::optional<double> look();
    /// A tuner that has been given the samples which were just looked at, and some before them:
    /// beside strong spurs, a signal may go unseen for a few blocks.
    tuner tuned_to(double offset) const;

private:
    struct hump {
        double offset;
        /// Of its top over its lower flank.
        float rise;
    };

    /// Where a hump has shown no header. Most likely it is another kind of signal.
    struct false_alarm {
        hump seen;
        size_t tries = 0;
        /// In the input's samples.
        int64_t next_try = 0, last_seen = 0;
    };

    void drop_older_half();
    size_t hops_kept() const;
    bool are_near(const hump& a, const hump& b) const;
    bool deserves_try(const hump& candidate);
    void analyse_newer_half();
    std::vector<float> powers() const;
    std::vector<hump> humps() const;
    bool is_skirt(double offset);
    std::optional<double> detect_at(double offset);

    double d_samples_per_symbol;
    size_t d_hop;
    power_spectrum d_spectrum;
    std::vector<float> d_window;
    spur_search d_spurs;

    /// The block, from the input's sample d_first on. Its older half has d_analysed samples.
    dual_samples d_held;
    int64_t d_first = 0;
    size_t d_analysed = 0;
    /// Whole hops that end at d_first.
    std::deque<dual_samples> d_past;
    std::vector<false_alarm> d_false_alarms;
    bool d_was_looked_at = false;
    std::vector<float> d_older_powers, d_newer_powers;
};

} // namespace gr::pmod3d
