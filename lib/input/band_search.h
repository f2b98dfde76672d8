// Finds a link's signal in the input's band, away from where the receiver listens.
//
// The stream is looked at in overlapping blocks. Each place where the spectrum has a hump of
// about the symbol rate is tuned to, and counts if a header can be read there.
#pragma once

#include "dsp/spur_search.h"
#include "input/band_spectrum.h"
#include "input/tuner.h"
#include "sync/frame_detection.h"

namespace gr::pmod3d {

/// The first frame in one branch of the window's last samples, even behind strong spurs.
std::optional<detection> detect_behind_spurs(const sample_window& window, int branch,
                                             spur_search& search);

/// In symbol rates. Two links so near each other would overlap.
inline constexpr double neighbour_distance = 1.2;

/// Offsets are in cycles a sample.
struct search_area {
    /// Where the receiver listens, first in H.
    std::vector<double> listened_to{0.0};
    /// With it, the search keeps away from whatever could be a neighbour of this place and of the
    /// one listened to. It then also saves time by looking at fewer blocks while they are empty.
    std::optional<double> home{};
};

struct found_link {
    double offset;
    /// From where the receiver listens, in symbol rates.
    double distance;
    /// Whether it is so much stronger that what is heard there may be its skirt or its alias.
    bool outshines;
};

class band_search {
public:
    /// It begins at the input's sample `first`.
    band_search(double samples_per_symbol, search_area area, int64_t first);

    /// From samples in which a link was still heard: all other signals in them are neighbours.
    void learn_surroundings(const sample_window& input);
    /// A new signal of that link's level counts anywhere, if it shows soon after this sample.
    void allow_jump(int64_t lost_at) { d_lost_at = lost_at; }
    /// The receiver has moved here, and has its mirror image too.
    void listen_at(double offset) { d_area.listened_to = {offset, -offset}; }
    /// Whether the link at this offset has given way, with no pause, to one of its level where the
    /// receiver listens.
    bool has_jumped_here(double offset, const sample_window& before, const sample_window& after);
    void avoid(double neighbour) { d_neighbours.push_back(neighbour); }

    /// Looks at the blocks that have ended, and if `is_impatient` at the rest of the input too.
    std::optional<found_link> look(const sample_window& input, bool is_impatient);
    /// The end of the blocks that were looked at.
    int64_t position() const { return d_position; }
    /// Where a link that is found now may have begun: beside strong spurs, a signal may go unseen
    /// for a few blocks.
    int64_t first_needed() const;

    /// Half a block, in input samples.
    static int64_t hop(double samples_per_symbol);

private:
    /// Where a hump has shown no header. Most likely it is another kind of signal.
    struct false_alarm {
        hump seen;
        size_t tries = 0;
        /// In the input's samples.
        int64_t next_try = 0, last_seen = 0;
    };

    int64_t past() const;
    bool is_away(double offset, double reach) const;
    bool is_allowed(double offset) const;
    bool deserves_try(const hump& candidate);
    std::optional<found_link> look_at(const sample_window& block);
    bool is_skirt(const sample_window& block, double offset);
    std::optional<double> detect_at(const sample_window& block, double offset);

    double d_samples_per_symbol;
    search_area d_area;
    int64_t d_hop, d_first, d_position;
    /// Samples to pass over before the next block.
    int64_t d_pause = 0;
    bool d_has_seen_hump = false;
    band_spectrum d_spectrum;
    spur_search d_spurs;
    std::vector<false_alarm> d_false_alarms;
    std::vector<double> d_neighbours;
    float d_own_level = 0;
    std::optional<int64_t> d_lost_at;
};

} // namespace gr::pmod3d
