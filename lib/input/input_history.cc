#include "input/input_history.h"

#include "dsp/copies.h"

namespace gr::pmod3d {

input_history::input_history(double samples_per_symbol) : d_samples_per_symbol(samples_per_symbol) {
    d_given.restart(0);
}

void input_history::append(dual_view samples, size_t count) {
    for (int branch = 0; branch < branches; ++branch)
        copy_usable(samples.branch(branch), count, d_given.room(branch, count));
    d_given.commit(count);
    if (d_blanker)
        d_blanker->follow(d_given.window());
}

void input_history::release_before(int64_t index) {
    if (!d_blanker)
        return d_given.release_before(index);
    d_blanker->output().release_before(index);
    d_given.release_before(samples().window().end - latency());
}

void input_history::begin_blanking() {
    const int64_t first = window().begin;
    d_blanker.emplace(d_samples_per_symbol, first);
    d_blanker->follow(d_given.window());
}

} // namespace gr::pmod3d
