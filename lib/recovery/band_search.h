// The estimator of a link that lies elsewhere in the band than where the receiver listens.
//
// It looks at the input in overlapping blocks. Each spectral peak that is about a symbol rate wide
// is tuned to, and counts if a header can be read there. A trial would prefer any stronger link, so
// it is this estimator that keeps neighbours out: it proposes no signal that was there beside the
// link, and none while headers are read where the receiver listens.
//
// Offsets are in cycles per input sample, and distances in symbol rates.
#pragma once

#include "recovery/band_spectrum.h"
#include "recovery/estimator.h"

namespace gr::pmod3d {

class band_search {
public:
    /// Unless it `is_wide`, it keeps near the configured offset and near the link's last place.
    band_search(const input_rate& rate, bool is_wide);

    proposals operator()(evidence& seen);

private:
    struct link {
        double offset;
        frame_position frame;
    };

    /// A peak that has shown no header. Most likely it is another kind of signal.
    struct false_alarm {
        spectral_peak peak;
        size_t tries;
        /// In the input's samples.
        int64_t last_seen;
    };

    /// Of the two blocks of input that end at this sample.
    void measure(const sample_window& input, int64_t end);
    std::optional<link> link_at(const sample_window& input, double offset) const;
    bool is_skirt(const sample_window& input, double offset) const;
    double distance_from_tuning(const evidence& seen, double offset) const;
    bool is_in_reach(const evidence& seen, double offset) const;

    std::optional<link> source_of(evidence& seen, const seen_frame& suspect);
    bool has_jumped_here(evidence& seen, const link& earlier, int64_t first_header);
    void learn_neighbours(evidence& seen, int64_t heard_until);
    std::optional<link> scan(evidence& seen);
    bool is_allowed(const evidence& seen, const spectral_peak& peak, bool may_have_jumped) const;
    bool deserves_try(const spectral_peak& peak, int64_t position);

    input_rate d_rate;
    bool d_is_wide;
    /// Made on first use, since most streams never need it.
    std::optional<band_spectrum> d_spectrum;
    std::vector<false_alarm> d_false_alarms;
    /// The other signals, and the link's own level, when the link was last heard.
    std::optional<int64_t> d_learnt_at;
    std::vector<spectral_peak> d_neighbours;
    float d_own_level = 0;
    /// A link that was found, and that waits in case one comes where the receiver listens.
    std::optional<link> d_waiting;
};

} // namespace gr::pmod3d
