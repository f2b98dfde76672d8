// From raw samples, two a symbol, to matched-filter outputs on a frame's own clock.
#pragma once

#include "link/frame_format.h"

namespace gr::pmod3d {

/// The samples of a stream from index `begin` to before `end`.
struct sample_window {
    const cfloat *h, *v;
    int64_t begin, end;

    sample_window until(int64_t limit) const { return {h, v, begin, std::min(end, limit)}; }
};

/// Symbol n is at sample start + 2 (1 + clock_error) n.
struct frame_timing {
    double start;
    double clock_error = 0;
};

class symbol_sampler {
public:
    /// How many symbols before the first, and after the last, stream() also holds.
    static constexpr int reach = 4;
    static constexpr double max_clock_error = 1e-3;

    /// Takes the samples around a frame, less their DC and turned back by `frequency` radians a
    /// symbol. Those outside the window count as silence.
    void load(const sample_window& samples, double start, size_t symbols, double frequency);

    /// Filters the first `symbols` of those loaded. The start may differ by up to two symbols.
    void sample(const frame_timing& timing, size_t symbols);

    /// Item n is the output at symbol n, or half a symbol earlier.
    const cfloat* stream(int branch, bool early) const {
        return d_streams[branch][early].data() + reach;
    }

private:
    int64_t d_first = 0;
    dual_samples d_turned;
    std::vector<float> d_angles;
    std::vector<cfloat> d_streams[2][2];
};

} // namespace gr::pmod3d
