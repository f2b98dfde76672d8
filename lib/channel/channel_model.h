// The one model of what lies between two radios. Its stages are, in order:
//
//     antennas (XPD, PDL), turning and mixing, fading, paths, oscillator, front end (noise, DC,
//     gain)
//
// The output depends on the input and the seed, but not on how the stream is cut.
#pragma once

#include "channel/oscillator.h"
#include "channel/paths.h"

#include <functional>
#include <optional>

namespace gr::pmod3d {

/// Writes the next gains of a flat fading that is common to H and V.
using fading_source = std::function<void(cfloat* gains, size_t count)>;

class channel_model {
public:
    explicit channel_model(const radio_settings& settings, fading_source fading = {});

    // These throw std::invalid_argument, and then change nothing.
    void set_snr_db(double snr_db);
    void set_xpd_db(double xpd_db);
    void set_pdl_db(double pdl_db);

    void push(dual_view samples, size_t count);
    /// Lets out what the delays hold back.
    void flush();
    /// Drops the samples under way. Noise, fading and phase go on from where they are.
    void clear();

    size_t available() const;
    /// At most available() samples.
    void pull(size_t count, cfloat* h, cfloat* v);

    /// Where an input sample lies in the output, both counted from the last clear().
    double output_time(double input_time) const;

private:
    radio_settings d_settings;
    symbol_channel d_antennas, d_mixing;
    fading_source d_fading;
    std::optional<paths> d_paths;
    oscillator d_oscillator;
    symbol_channel d_front_end;

    uint64_t d_pushed = 0, d_pulled = 0;
    /// What has passed the stages before the paths. It waits here if there are no paths.
    dual_samples d_waiting;
    std::vector<cfloat> d_gains;
};

/// A whole recording through a channel of its own.
dual_samples pass_through(channel_model channel, dual_view samples, size_t count);

} // namespace gr::pmod3d
