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
    /// Predicts a tone's amplitude in the next block.
    struct follower {
        float gain;
        cdouble amplitude;
        /// Radians a block, beyond the frequency of the tone's block.
        double rate = 0;
        /// The recent mean square of its errors.
        double misfit = 0;

        void update(cdouble measured, cdouble turn);
    };

    struct followed_tone {
        tone_block block;
        std::array<follower, 4> followers;
        size_t best = 0;

        cfloat amplitude() const { return cfloat(followers[best].amplitude); }
        void update(const cfloat* rest);
    };

    std::vector<followed_tone> d_tones;
    /// The output so far of the block under way.
    std::array<cfloat, tone_block::size> d_rest{};
    size_t d_filled = 0;
};

} // namespace gr::pmod3d
