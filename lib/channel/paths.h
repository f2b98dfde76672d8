// The signal's way from one converter to the other: delay, skew, an echo, and two sample clocks.
#pragma once

#include "channel/radio_settings.h"
#include "dsp/dual_samples.h"
#include "dsp/resampler.h"

namespace gr::pmod3d {

class paths {
public:
    explicit paths(const radio_settings& settings);

    /// Whether these settings need any of this.
    static bool are_needed(const radio_settings& settings);

    void push(dual_view samples, size_t count);
    /// Lets out what the delays hold back.
    void flush();

    size_t available() const;
    void pull(size_t count, cfloat* h, cfloat* v);

private:
    struct path {
        int branch;
        bool is_echo;
        double delay; ///< samples
        resampler stream;
    };

    /// The direct ones come first.
    std::vector<path> d_paths;
    cfloat d_echo;
    std::vector<cfloat> d_scratch;
};

} // namespace gr::pmod3d
