// The timing impairments between the sender's DAC and the receiver's ADC: delay, skew between H and
// V, an echo, and the offset between the two sample clocks. Each path is one resampler.
#pragma once

#include "channel/radio_settings.h"
#include "dsp/dual_samples.h"
#include "dsp/resampler.h"

namespace gr::pmod3d {

class paths {
public:
    /// `passed` is the number of the stream's samples that have already gone through without a
    /// delay.
    paths(const radio_settings& settings, uint64_t passed);

    /// Changes the settings. The output jumps to the time that the new delays give. Only a few
    /// thousand past samples are kept, so a larger jump backwards gives silence.
    void configure(const radio_settings& settings);

    /// Returns whether the settings have any delay, skew, echo or clock offset.
    static bool are_needed(const radio_settings& settings);

    void push(dual_view samples, size_t count);
    /// Releases the samples that the delays hold back.
    void flush();

    size_t available() const;
    void pull(size_t count, cfloat* h, cfloat* v);
    /// Converts a time in input samples to the time in output samples at which it arrives.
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
    /// The number of outputs so far. Then the output index and the input time at which the settings
    /// last changed.
    uint64_t d_pulled, d_changed_at;
    double d_changed_time;
    /// The recent input, from sample d_history_start on. It refills the paths when they are
    /// rebuilt.
    dual_samples d_history;
    uint64_t d_history_start;

    /// The direct paths come before the echoes.
    std::vector<path> d_paths;
    std::vector<cfloat> d_scratch;
};

} // namespace gr::pmod3d
