// The estimator that finds the link (the wanted signal) when it lies elsewhere in the input band
// than at the frequency to which the receiver is tuned.
//
// The search computes the input's spectrum over overlapping pairs of blocks (see
// input_rate::block()). It tunes to each spectral peak that is about one symbol rate wide, and
// takes the peak for a link if a header can be read there. It then proposes to retune to that link.
//
// The trial that judges proposals (trial.h) would prefer any stronger link, so this estimator must
// itself reject "neighbours", which are other transmitters in the band. It applies two rules.
// First, a signal that was present at the same time as the wanted one is a neighbour, and is never
// proposed. Second, no signal elsewhere is proposed while headers can still be read at the tuned
// frequency. Any other signal with a readable header may be the wanted one, and the code calls it a
// `link`.
//
// The second rule has three exceptions, in which the other signal is proposed all the same, because
// it must be the same sender:
//
// - The headers at the tuned frequency are only an image of the other signal (source_of).
// - The other signal overlaps the tuned frequency.
// - The stream began at the other frequency, and then jumped to the tuned one (has_jumped_here).
//   Retuning recovers the frames before the jump, and a later examination follows the jump.
//
// An "offset" is a frequency relative to the centre of the input band, in cycles per input sample.
// A "distance" is a difference of two frequencies, in multiples of the symbol rate.
#pragma once

#include "recovery/band_spectrum.h"
#include "recovery/estimator.h"

namespace gr::pmod3d {

class band_search {
public:
    /// If `is_wide` is true, the whole band is searched. Otherwise the search keeps near the
    /// configured offset and near the link's last frequency.
    band_search(const input_rate& rate, bool is_wide);

    /// Returns one proposal to retune, or none.
    proposals operator()(evidence& seen);

private:
    /// A signal in which a header was read: its offset, and the position of that frame.
    struct link {
        double offset;
        frame_position frame;
    };

    /// A spectral peak at which no header could be read. It is most likely another kind of signal.
    struct false_alarm {
        spectral_peak peak;
        /// The number of blocks in which the peak was a candidate.
        size_t tries;
        /// The index of the input sample at which the peak was last seen.
        int64_t last_seen;
    };

    /// Computes the spectrum of the two blocks that end at input sample `end`.
    void measure(const sample_window& input, int64_t end);
    /// Tunes to `offset`, and returns the link there if either of H and V shows a header.
    std::optional<link> link_at(const sample_window& input, double offset) const;
    /// Returns whether the signal at `offset` is only the spectral edge of a stronger link.
    bool is_skirt(const sample_window& input, double offset) const;
    double distance_from_tuning(const evidence& seen, double offset) const;
    /// Returns whether `offset` is far enough from the tuned frequency to need this search, and
    /// within the range that may be searched.
    bool is_in_reach(const evidence& seen, double offset) const;

    /// Returns the link of which the `suspect` frame is only an image (a skirt or an alias), if
    /// there is one.
    std::optional<link> source_of(evidence& seen, const seen_frame& suspect);
    /// Returns whether the `earlier` link has jumped to the tuned frequency: whether it gave way,
    /// with no pause, to a signal of similar power there.
    bool has_jumped_here(evidence& seen, const link& earlier, int64_t first_header);
    /// Records the neighbours and the link's own power at the end of the last frame that passed.
    void learn_neighbours(evidence& seen, int64_t heard_until);
    std::optional<link> scan(evidence& seen);
    /// Returns whether `peak` may be the link: it is no known neighbour, and it either lies in the
    /// searched range or has about the power of a link that may have changed its frequency.
    bool is_allowed(const evidence& seen, const spectral_peak& peak, bool may_have_jumped) const;
    /// Counts one more sighting of `peak`, and returns whether to look for a header there. Peaks
    /// that keep failing are tried less often.
    bool deserves_try(const spectral_peak& peak, int64_t position);

    input_rate d_rate;
    bool d_is_wide;
    /// Created on first use, because most streams never need a search.
    std::optional<band_spectrum> d_spectrum;
    std::vector<false_alarm> d_false_alarms;
    /// The end of the last frame that passed, in output samples. d_neighbours and d_own_level are
    /// the other signals and the link's own power at that time.
    std::optional<int64_t> d_learnt_at;
    std::vector<spectral_peak> d_neighbours;
    float d_own_level = 0;
    /// A link that was found, but is not proposed yet in case a frame appears at the tuned
    /// frequency. See time_limits::patience.
    std::optional<link> d_waiting;
};

} // namespace gr::pmod3d
