// A pipeline for those that must see each frame once. It holds results back until no correction can
// bring their frames again, which for a frame that passes is at once.
#pragma once

#include "receive/frame_pipeline.h"

#include <utility>

namespace gr::pmod3d {

template <class Decoder>
class settling_pipeline : public frame_pipeline<Decoder> {
    using base = frame_pipeline<Decoder>;

public:
    using result = typename Decoder::result;

    /// Settles all frames so far. The stream may go on.
    void conclude() {
        this->sequencer().conclude();
        settle_before(INT64_MAX);
    }

    void finish() override {
        base::finish();
        settle_before(INT64_MAX);
        d_last_settled = INT64_MIN;
    }

    void restart() override {
        base::restart();
        d_held.clear();
        d_settled.clear();
        d_last_settled = INT64_MIN;
    }

protected:
    using base::base;

    /// Those that have settled since the last call, in order.
    std::vector<result> take_settled() {
        settle_before(this->sequencer().settled_until() - same_frame);
        return std::exchange(d_settled, {});
    }

private:
    /// A frame that comes again starts within this many samples of where it did.
    static constexpr auto same_frame = int64_t(opening_symbols);

    struct held_result {
        int64_t start;
        result decoded;
    };

    void accept(result decoded, int64_t start) final {
        d_held.push_back({start, std::move(decoded)});
    }

    void retract_from(int64_t sample) final {
        while (!d_held.empty() && d_held.back().start >= sample)
            d_held.pop_back();
    }

    void settle_before(int64_t sample) {
        for (; !d_held.empty() && d_held.front().start < sample; d_held.pop_front()) {
            held_result& next = d_held.front();
            if (next.start < d_last_settled + same_frame)
                continue;
            d_last_settled = next.start;
            d_settled.push_back(std::move(next.decoded));
        }
    }

    std::deque<held_result> d_held;
    std::vector<result> d_settled;
    /// The start of the last frame that has settled.
    int64_t d_last_settled = INT64_MIN;
};

} // namespace gr::pmod3d
