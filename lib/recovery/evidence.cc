#include "recovery/estimator.h"

namespace gr::pmod3d {

evidence::evidence(const front_end& front, const wanted_frames& frames, const examination& what,
                   const corrections& chosen)
    : asked(what), current(chosen), source(front), wanted(frames), limits(front.rate()),
      d_replay(front, chosen, what.unexplained_from - time_limits::history / 2, what.until) {}

int64_t evidence::recent_from() const {
    const int64_t first =
        std::min(asked.unseen_from, asked.suspect ? asked.suspect->start() : INT64_MAX);
    return first - time_limits::overlap;
}

const sample_buffer& evidence::output_buffer() {
    return current == source.in_use() ? source.output() : d_replay.output(asked.until);
}

const branch_frames& evidence::frames() {
    constexpr size_t few = 4;
    if (!d_frames)
        d_frames.emplace(output().since(recent_from()), few);
    return *d_frames;
}

} // namespace gr::pmod3d
