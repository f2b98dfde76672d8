// Subtracts known spurs from a stream, and tracks their amplitude, phase and frequency.
//
// The spurs in each block are predicted from earlier blocks, so the canceller adds no delay. The
// prediction comes from a second-order tracking loop, called a follower. A fast follower removes
// some of the signal along with the spur, and a slow one lags behind. So several followers with
// different gains run in parallel, and the one with the smallest recent error is used.
#pragma once

#include "dsp/spur_block.h"
#include "dsp/spur_search.h"

namespace gr::pmod3d {

class spur_canceller {
public:
    static constexpr int64_t starting_samples = 4096;

    /// Estimates each spur's initial amplitude from the stream's `count` first samples, of which at
    /// most starting_samples are used. Those samples are not changed.
    spur_canceller(const std::vector<spur>& spurs, const cfloat* first_samples, size_t count);

    /// Cancels the spurs in the next samples, in place. The result does not depend on how the
    /// stream is split into calls.
    void apply(cfloat* samples, size_t count);

private:
    static constexpr size_t followers = 4;
    /// One value for each follower, so that all followers run in one SIMD vector.
    using by_follower = std::array<float, followers>;

    struct followed_spur {
        spur_block block;
        /// The complex amplitude that each follower predicts for the next block.
        by_follower re{}, im{};
        /// Each follower's frequency offset from block.frequency(), in radians per block.
        by_follower rate{};
        /// The recent mean square of each follower's prediction error.
        by_follower misfit{};
        size_t best = 0;

        cfloat amplitude() const { return {re[best], im[best]}; }
        void update(const cfloat* rest);
        void predict(cfloat measured);
    };

    std::vector<followed_spur> d_spurs;
    /// The output so far of the current block, from which the prediction error is measured.
    std::array<cfloat, spur_block::size> d_rest{};
    size_t d_filled = 0;
};

} // namespace gr::pmod3d
