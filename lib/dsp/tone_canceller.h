// Takes known tones out of a stream, and follows them as they wander.
//
// Each block has its tones predicted from the blocks before it, so nothing is held back. A quick
// follower takes some of the signal with the tone, and a slow one falls behind, so several run side
// by side and the one that has lately predicted best is used.
#pragma once

#include "dsp/tone_block.h"
#include "dsp/tone_search.h"

namespace gr::pmod3d {

class tone_canceller {
public:
    /// The stream's first samples give each tone its start. They are not changed.
    tone_canceller(const std::vector<tone>& tones, const cfloat* first_samples, size_t count);

    /// On the next samples, in place. How the stream is cut makes no difference.
    void apply(cfloat* samples, size_t count);

private:
    static constexpr size_t followers = 4;
    /// One value for each follower, so that they all run in one vector.
    using by_follower = std::array<float, followers>;

    struct followed_tone {
        tone_block block;
        /// The amplitude that each predicts for the next block.
        by_follower re{}, im{};
        /// Radians a block, beyond the frequency of the tone's block.
        by_follower rate{};
        /// The recent mean square of its errors.
        by_follower misfit{};
        size_t best = 0;

        cfloat amplitude() const { return {re[best], im[best]}; }
        void update(const cfloat* rest);
        void predict(cfloat measured);
    };

    std::vector<followed_tone> d_tones;
    /// The output so far of the block under way.
    std::array<cfloat, tone_block::size> d_rest{};
    size_t d_filled = 0;
};

} // namespace gr::pmod3d
