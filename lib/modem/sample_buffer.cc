#include "modem/sample_buffer.h"

namespace gr::pmod3d {

sample_buffer::sample_buffer(double samples_per_symbol) : d_samples_per_symbol(samples_per_symbol) {
    if (samples_per_symbol != 2)
        d_resamplers.assign(branches, resampler(samples_per_symbol / 2));
}

void sample_buffer::restart(int64_t silence) {
    d_begin = -silence;
    d_end = 0;
    d_samples.clear();
    d_samples.resize(silence);
    for (resampler& branch : d_resamplers)
        branch.reset();
}

void sample_buffer::append(dual_view samples, size_t count) {
    const auto filled = size_t(d_end - d_begin);
    // A resampler may let out one sample more than it was given.
    const size_t room = count + 1;
    d_samples.resize(std::max(d_samples.size(), filled + room));

    size_t added = count;
    for (int branch = 0; branch < branches; ++branch) {
        cfloat* to = &d_samples.branch(branch)[filled];
        copy_usable(samples.branch(branch), count, to);
        if (!d_resamplers.empty()) {
            d_resamplers[branch].push(to, count);
            added = std::min(d_resamplers[branch].available(), room);
            d_resamplers[branch].pull(added, to);
        }
    }
    d_end += int64_t(added);
}

void sample_buffer::append_silence(size_t symbols) {
    const std::vector<cfloat> silence(size_t(double(symbols) * d_samples_per_symbol));
    append({silence.data(), silence.data()}, silence.size());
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

} // namespace gr::pmod3d
