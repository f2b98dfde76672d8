#include "input/sample_buffer.h"

namespace gr::pmod3d {

void sample_buffer::restart(int64_t first) {
    d_first = first;
    d_begin = first - lead_in;
    d_end = d_begin;
    for (int branch = 0; branch < branches; ++branch)
        std::fill_n(room(branch, lead_in), lead_in, cfloat());
    commit(lead_in);
}

cfloat* sample_buffer::room(int branch, size_t count) {
    const auto filled = size_t(d_end - d_begin);
    std::vector<cfloat>& samples = d_samples.branch(branch);
    samples.resize(std::max(samples.size(), filled + count));
    return samples.data() + filled;
}

void sample_buffer::release_before(int64_t index) {
    const int64_t filled = d_end - d_begin;
    const int64_t spent = std::min(index, d_end) - d_begin;
    // Only when half is spent, so that each sample moves about once.
    if (spent <= 0 || 2 * spent < filled)
        return;
    for (int branch = 0; branch < branches; ++branch) {
        cfloat* kept = d_samples.branch(branch).data();
        std::copy(kept + spent, kept + filled, kept);
    }
    d_begin += spent;
}

void sample_buffer::swap_branch(int branch, sample_buffer& other) {
    d_samples.branch(branch).swap(other.d_samples.branch(branch));
}

} // namespace gr::pmod3d
