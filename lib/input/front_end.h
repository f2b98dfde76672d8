// From the input as it comes to two clean samples a symbol: tunes and resamples it, and applies the
// corrections that it is given. Without any, the tuned samples are the output, and are not copied.
#pragma once

#include "input/band.h"
#include "input/corrector.h"

#include <gnuradio/pmod3d/corrections.h>

namespace gr::pmod3d {

class front_end {
public:
    /// Without an offset, the band is searched. Throws std::invalid_argument for rates that do not
    /// fit, or an offset outside the band.
    front_end(double symbol_rate, double sample_rate, std::optional<double> offset_hz);

    /// In chunks, as band::append() takes them.
    void append(dual_view samples, size_t count);
    /// Makes the output anew from sample `first` on. `input` is the part of tuned() that it may
    /// begin from.
    void correct(const corrections& wanted, const sample_window& input, int64_t first);
    /// For a good frame with this carrier offset, in radians a symbol. If that is far off, it makes
    /// tuned() anew for the frames from sample `next` on, and returns what correct() then needs.
    std::optional<corrections> follow_carrier(double frequency, int64_t next);
    /// Says that earlier samples of tuned() and of output() are no longer needed.
    void release_before(int64_t tuned_index, int64_t output_index);

    const sample_buffer& tuned() const { return d_band.samples(); }
    const sample_buffer& output() const { return d_corrector ? d_corrector->output() : tuned(); }
    band& tuning() { return d_band; }
    const band& tuning() const { return d_band; }

    const corrections& in_use() const { return d_in_use; }
    /// The frequency in the sender's signal that lies at 0 in the output.
    double tuned_hz() const;
    /// The tuning and the corrections, in the input's units.
    input_corrections report() const;

private:
    double d_symbol_rate, d_sample_rate, d_samples_per_symbol;
    band d_band;
    corrections d_in_use;
    std::optional<corrector> d_corrector;
};

} // namespace gr::pmod3d
