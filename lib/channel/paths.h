// The signal's way from one converter to the other: delay, skew, an echo, and two sample clocks.
#pragma once

#include "channel/radio_settings.h"
#include "dsp/dual_samples.h"
#include "dsp/resampler.h"

namespace gr::pmod3d {

class paths {
public:
    /// `passed` samples of the stream have gone by already, with no delay.
    paths(const radio_settings& settings, uint64_t passed);

    /// The output jumps to where the new delays put it. Beyond a few thousand samples back, it
    /// finds silence.
    void configure(const radio_settings& settings);

    /// Whether these settings need any of this.
    static bool are_needed(const radio_settings& settings);

    void push(dual_view samples, size_t count);
    /// Lets out what the delays hold back.
    void flush();

    size_t available() const;
    void pull(size_t count, cfloat* h, cfloat* v);
    /// Where an input sample lies in the output.
    double output_time(double input_time) const;

private:
    void lay_out();
    double step() const { return 1 / (1 + d_settings.clock_ppm * 1e-6); }
    /// The input time of the next output, before any delay.
    double next_time() const { return d_changed_time + double(d_pulled - d_changed_at) * step(); }
    double longest_delay() const;

    struct path {
        int branch;
        bool is_echo;
        double delay; ///< samples
        resampler stream;
    };

    radio_settings d_settings;
    /// Outputs so far, and the output and the input time at which the settings last changed.
    uint64_t d_pulled, d_changed_at;
    double d_changed_time;
    /// The latest input, from the sample d_history_start on, for paths that are laid out anew.
    dual_samples d_history;
    uint64_t d_history_start;

    /// The direct ones come first.
    std::vector<path> d_paths;
    std::vector<cfloat> d_scratch;
};

} // namespace gr::pmod3d
