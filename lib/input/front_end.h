// The receiver's front end. It converts the raw input of H and V to corrected samples at two per
// symbol:
//
//     input -> pulse blanker -> IQ correction -> tuner and resampler -> corrector -> output
//
// The front end estimates nothing, and only applies the corrections that it is given. It stores the
// recent input, so that it can recompute its output when the corrections change.
//
// Positions are indices of output samples, unless a comment says "input samples".
#pragma once

#include "input/corrector.h"
#include "input/tuned_input.h"

#include <gnuradio/pmod3d/corrections.h>

namespace gr::pmod3d {

class front_end {
public:
    /// The rates and `offset_hz`, the initial tuning, are in Hz. Throws std::invalid_argument if
    /// the sample rate is too low for the signal, or if the offset lies outside the band.
    front_end(double symbol_rate, double sample_rate, double roll_off, double offset_hz);

    /// Begins a new stream, with no corrections except the configured offset.
    void restart();
    void append(dual_view samples, size_t count);
    /// Returns how many input samples of silence must be appended to flush all the filters.
    size_t flushing_samples() const;
    /// Returns the position up to which the output is guaranteed to exist after `appended` input
    /// samples.
    int64_t horizon(int64_t appended) const;
    /// Returns the number of output samples that have the same duration as `appended` input
    /// samples.
    int64_t length(int64_t appended) const;
    /// Switches to the corrections `wanted`, and recomputes the output from `first` on. The result
    /// does not depend on how many samples beyond `until` have already been appended.
    void correct(const corrections& wanted, int64_t first, int64_t until);
    /// Frees the output before `first`, and the input that is no longer needed. The limit on stored
    /// input is counted back from input sample `appended`.
    void release_before(int64_t first, int64_t appended);

    const sample_buffer& output() const {
        return d_corrector ? d_corrector->output() : d_tuned->output();
    }
    /// Returns the first position that can be recomputed with `wanted` from the samples that are
    /// still stored.
    int64_t earliest(const corrections& wanted) const;

    const input_rate& rate() const { return d_rate; }
    const corrections& in_use() const { return d_in_use; }
    /// Returns the offsets with which each stream begins.
    branch_offsets configured_offsets() const { return {d_offset, d_offset}; }
    /// Returns the frequency of the transmitted signal that lies at 0 Hz in the output, in Hz from
    /// the band's centre.
    double tuned_hz() const;
    /// Returns the corrections in the units that users see, such as Hz, ppm and input samples.
    input_corrections report() const;

private:
    friend class replay;

    int64_t input_end(int64_t appended) const;
    /// Returns the number of input samples that must have arrived once the output has reached
    /// `until`.
    int64_t input_behind(int64_t until) const;
    int64_t first_input_for(const corrections& wanted, int64_t first) const;
    double hertz(double offset) const;

    double d_symbol_rate, d_sample_rate;
    input_rate d_rate;
    /// Set if the sample rate is very high. The input is then first decimated around the configured
    /// offset, to bound the memory.
    std::optional<input_rate> d_decimation;
    double d_centre = 0, d_offset = 0;
    sample_buffer d_given;
    std::optional<tuner> d_decimator;

    corrections d_in_use;
    /// The stored input that can be retuned: d_given, or the decimator's output.
    sample_buffer* d_input = nullptr;
    std::optional<tuned_input> d_tuned;
    std::optional<corrector> d_corrector;
};

/// Recomputes a part of a front end's output with different corrections, without changing the front
/// end. Samples are computed on demand. A replay is valid only until the front end changes.
class replay {
public:
    /// The replay covers the positions from `first` to before `until`.
    replay(const front_end& source, const corrections& wanted, int64_t first, int64_t until);

    /// Returns the input after pulse blanking and IQ correction. It has the input's rate and
    /// indices.
    sample_window input();
    sample_window tuned() { return tuned_until(d_until); }
    /// Returns the samples with all corrections applied, computed at least up to `end`.
    const sample_buffer& output(int64_t end);

private:
    const tuned_input& stages() const { return d_own ? *d_own : *d_source.d_tuned; }
    sample_window tuned_until(int64_t end);

    const front_end& d_source;
    corrections d_wanted;
    int64_t d_first, d_until;
    /// The replay's own first stages. It is empty if the front end's stages give the same tuned
    /// samples.
    std::optional<tuned_input> d_own;
    std::optional<corrector> d_corrector;
};

} // namespace gr::pmod3d
