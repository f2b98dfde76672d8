#include "blocks/sample_probe.h"

#include "blocks/stream_support.h"

#include <cmath>
#include <utility>

namespace gr::pmod3d {
namespace {

/// After each take_peaks(), the first `exact_samples` samples are all inspected. From then on only
/// every `peak_step`-th sample is, which still shows the level of the shortest burst.
constexpr size_t exact_samples = 1 << 18, peak_step = 61;

/// Returns the largest magnitude of I or Q among every `step`-th sample, ignoring NaN.
float peak_of(const cfloat* samples, size_t count, size_t step) {
    float peak = 0;
    for (size_t i = 0; i < count; i += step)
        peak = std::max(peak, std::max(std::abs(samples[i].real()), std::abs(samples[i].imag())));
    return peak;
}

} // namespace

sample_probe::sample_probe()
    : gr::sync_block("sample_probe", complex_ports(branches), complex_ports(0)) {}

std::array<float, branches> sample_probe::take_peaks() {
    const std::lock_guard lock(d_mutex);
    d_unread = 0;
    return std::exchange(d_peaks, {});
}

void sample_probe::watch(dual_view samples, size_t count) {
    const std::lock_guard lock(d_mutex);
    const size_t step = d_unread < exact_samples ? 1 : peak_step;
    d_unread += count;
    for (int branch = 0; branch < branches; ++branch)
        d_peaks[branch] = std::max(d_peaks[branch], peak_of(samples.branch(branch), count, step));
}

int sample_probe::work(int count, gr_vector_const_void_star& in, gr_vector_void_star& /*out*/) {
    if (d_is_finished)
        return WORK_DONE;
    watch(dual_input(in), count);
    d_count += count;
    let_items_gather(count);
    return count;
}

} // namespace gr::pmod3d
