#include "input/sample_buffer.h"

namespace gr::pmod3d {

void sample_buffer::restart(int64_t first) {
    d_first = first;
    d_begin = first - lead_in;
    d_stored_from = d_begin;
    d_end = d_begin;
    for (int branch = 0; branch < branches; ++branch)
        std::fill_n(room(branch, lead_in), lead_in, cfloat());
    commit(lead_in);
}

cfloat* sample_buffer::room(int branch, size_t count) {
    const auto filled = size_t(d_end - d_stored_from);
    std::vector<cfloat>& samples = d_samples.branch(branch);
    samples.resize(std::max(samples.size(), filled + count));
    return samples.data() + filled;
}

void sample_buffer::release_before(int64_t index) {
    d_begin = std::clamp(index, d_begin, d_end);
    const int64_t filled = d_end - d_stored_from;
    const int64_t spent = d_begin - d_stored_from;
    // So that each sample moves once at most, and on a sound signal most never do.
    constexpr int64_t least_spent = 1 << 17;
    if (spent < least_spent || 2 * spent < filled)
        return;
    for (int branch = 0; branch < branches; ++branch) {
        cfloat* kept = d_samples.branch(branch).data();
        std::copy(kept + spent, kept + filled, kept);
    }
    d_stored_from = d_begin;
}

void sample_buffer::swap_branch(int branch, sample_buffer& other) {
    d_samples.branch(branch).swap(other.d_samples.branch(branch));
}

} // namespace gr::pmod3d
