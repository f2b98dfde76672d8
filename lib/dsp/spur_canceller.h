// Takes known spurs out of a stream, and follows them as they wander.
//
// Each block has its spurs predicted from the blocks before it, so nothing is held back. A quick
// follower takes some of the signal with the spur, and a slow one falls behind, so several run side
// by side and the one that has lately predicted best is used.
#pragma once

#include "dsp/spur_block.h"
#include "dsp/spur_search.h"

namespace gr::pmod3d {

class spur_canceller {
public:
    static constexpr int64_t starting_samples = 4096;

    /// So many of the stream's first samples give each spur its start. They are not changed.
    spur_canceller(const std::vector<spur>& spurs, const cfloat* first_samples, size_t count);

    /// On the next samples, in place. How the stream is cut makes no difference.
    void apply(cfloat* samples, size_t count);

private:
    static constexpr size_t followers = 4;
    /// One value for each follower, so that they all run in one vector.
    using by_follower = std::array<float, followers>;

    struct followed_spur {
        spur_block block;
        /// The amplitude that each predicts for the next block.
        by_follower re{}, im{};
        /// Radians a block, beyond the frequency of the spur's block.
        by_follower rate{};
        /// The recent mean square of its errors.
        by_follower misfit{};
        size_t best = 0;

        cfloat amplitude() const { return {re[best], im[best]}; }
        void update(const cfloat* rest);
        void predict(cfloat measured);
    };

    std::vector<followed_spur> d_spurs;
    /// The output so far of the block under way.
    std::array<cfloat, spur_block::size> d_rest{};
    size_t d_filled = 0;
};

} // namespace gr::pmod3d
