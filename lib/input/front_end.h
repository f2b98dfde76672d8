// From the input as it comes to two clean samples per symbol, by the corrections that it is given.
// It decides nothing. It keeps the latest input, so that it can make its output anew.
//
// Positions count the output's samples, unless they are called the input's.
#pragma once

#include "input/corrector.h"
#include "input/tuned_input.h"

#include <gnuradio/pmod3d/corrections.h>

namespace gr::pmod3d {

class front_end {
public:
    /// It begins tuned to `offset_hz`. Throws std::invalid_argument for rates that do not hold the
    /// signal, or an offset outside the band.
    front_end(double symbol_rate, double sample_rate, double roll_off, double offset_hz);

    /// Begins a stream, with no corrections but the offset.
    void restart();
    void append(dual_view samples, size_t count);
    /// So many samples of silence let out all that the filters hold back.
    size_t flushing_samples() const;
    /// Where the output has surely come to, once so many samples were appended.
    int64_t horizon(int64_t appended) const;
    /// How many samples of output so many appended ones make.
    int64_t length(int64_t appended) const;
    /// Makes the output anew from `first` on. What it makes does not depend on whether more than
    /// the samples before `until` have come.
    void correct(const corrections& wanted, int64_t first, int64_t until);
    /// The output before `first` is no longer needed.
    void release_before(int64_t first, int64_t appended);

    const sample_buffer& output() const {
        return d_corrector ? d_corrector->output() : d_tuned->output();
    }
    /// The first sample that can be made anew with these corrections.
    int64_t earliest(const corrections& wanted) const;

    const input_rate& rate() const { return d_rate; }
    const corrections& in_use() const { return d_in_use; }
    /// The offsets that it began with.
    branch_offsets configured_offsets() const { return {d_offset, d_offset}; }
    /// The frequency in the sender's signal that lies at 0 in the output.
    double tuned_hz() const;
    /// The corrections, in the input's units.
    input_corrections report() const;

private:
    friend class replay;

    int64_t input_end(int64_t appended) const;
    /// The input before this sample has surely come, once the output has come to `until`.
    int64_t input_behind(int64_t until) const;
    int64_t first_input_for(const corrections& wanted, int64_t first) const;
    double hertz(double offset) const;

    double d_symbol_rate, d_sample_rate;
    input_rate d_rate;
    /// A very high rate is first decimated around the configured offset, to bound the memory.
    std::optional<input_rate> d_decimation;
    double d_centre = 0, d_offset = 0;
    sample_buffer d_given;
    std::optional<tuner> d_decimator;

    corrections d_in_use;
    /// The input that can be tuned again: d_given, or the decimator's output.
    sample_buffer* d_input = nullptr;
    std::optional<tuned_input> d_tuned;
    std::optional<corrector> d_corrector;
};

/// A part of a front end's stream under other corrections. It is made as far as it is asked for,
/// and is valid until the front end changes.
class replay {
public:
    replay(const front_end& source, const corrections& wanted, int64_t first, int64_t until);

    /// Without pulses and IQ imbalance, at the input's rate and by its indices.
    sample_window input();
    sample_window tuned() { return tuned_until(d_until); }
    /// With all of the corrections, at least up to `end`.
    const sample_buffer& output(int64_t end);

private:
    const tuned_input& stages() const { return d_own ? *d_own : *d_source.d_tuned; }
    sample_window tuned_until(int64_t end);

    const front_end& d_source;
    corrections d_wanted;
    int64_t d_first, d_until;
    /// Unless the front end's own are tuned alike.
    std::optional<tuned_input> d_own;
    std::optional<corrector> d_corrector;
};

} // namespace gr::pmod3d
