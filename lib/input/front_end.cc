#include "input/front_end.h"

#include "dsp/copies.h"
#include "dsp/pulse.h"

#include <stdexcept>

namespace gr::pmod3d {
namespace {

/// In samples per symbol. An input above highest_rate_kept is first decimated to decimated_rate.
constexpr double highest_rate_kept = 2048, decimated_rate = 1024;

/// Below two samples per symbol, the signal nearly fills the band and the resampler needs a sharper
/// filter.
input_rate rate_for(double samples_per_symbol, double roll_off) {
    const double transition = 0.5 - (1 + roll_off / 2) / (2 * samples_per_symbol);
    return {samples_per_symbol, resampler::half_length_for(transition)};
}

} // namespace

front_end::front_end(double symbol_rate, double sample_rate, double roll_off, double offset_hz)
    : d_symbol_rate(symbol_rate), d_sample_rate(sample_rate),
      d_rate(rate_for(received_samples_per_symbol(symbol_rate, sample_rate, roll_off), roll_off)),
      d_offset(offset_hz / sample_rate) {
    if (!(std::abs(d_offset) <= 0.5))
        throw std::invalid_argument(
            "the offset (offset_hz) must lie within the band, which reaches " +
            show(sample_rate / 2) + " Hz either side, not at " + show(offset_hz));
    if (d_rate.samples_per_symbol > highest_rate_kept) {
        d_decimation = input_rate{2 * d_rate.samples_per_symbol / decimated_rate};
        d_rate = {decimated_rate};
        std::swap(d_centre, d_offset);
    }
    restart();
}

void front_end::restart() {
    d_given.restart(0);
    if (d_decimation)
        d_decimator.emplace(*d_decimation, branch_offsets{d_centre, d_centre}, 0);
    d_input = d_decimator ? &d_decimator->output() : &d_given;
    d_in_use = {};
    d_in_use.offsets = configured_offsets();
    d_tuned.emplace(*d_input, d_rate, d_in_use, 0);
    d_corrector.reset();
}

void front_end::append(dual_view samples, size_t count) {
    for (int branch = 0; branch < branches; ++branch)
        copy_usable(samples.branch(branch), count, d_given.room(branch, count));
    d_given.commit(count);
    if (d_decimator) {
        d_decimator->follow(d_given.window());
        d_given.release_before(INT64_MAX);
    }
    d_tuned->follow(INT64_MAX);
    if (d_corrector)
        d_corrector->follow(d_tuned->output().window());
}

size_t front_end::flushing_samples() const {
    // This silence also lets the search find a preamble at the very end of the stream.
    constexpr int64_t closing_silence = 64;
    const int64_t held = pulse_blanker::latency_at(d_rate.samples_per_symbol) + d_rate.reach() +
                         d_rate.input_index(closing_silence);
    return size_t(d_decimation ? d_decimation->input_index(held) + d_decimation->reach() : held);
}

int64_t front_end::input_end(int64_t appended) const {
    return d_decimation ? d_decimation->tuned_end(appended) : appended;
}

int64_t front_end::horizon(int64_t appended) const {
    return d_rate.tuned_end(input_end(appended) - d_tuned->latency());
}

int64_t front_end::length(int64_t appended) const {
    return d_rate.tuned_index(d_decimation ? d_decimation->tuned_index(appended) : appended);
}

int64_t front_end::input_behind(int64_t until) const {
    return d_rate.input_index(until) + d_rate.reach() + d_tuned->latency();
}

int64_t front_end::first_input_for(const corrections& wanted, int64_t first) const {
    const int64_t needed = d_rate.input_index(first - std::abs(wanted.lag) - input_rate::settling);
    return std::max({needed - d_rate.reach(), d_input->window().begin, int64_t(0)});
}

int64_t front_end::earliest(const corrections& wanted) const {
    const sample_buffer& tuned = d_tuned->output();
    const int64_t kept_from = wanted.tune_like(d_in_use)
                                  ? std::max(tuned.window().begin, tuned.first())
                                  : d_rate.tuned_index(d_input->window().begin);
    return kept_from > 0 ? kept_from + input_rate::settling : 0;
}

void front_end::correct(const corrections& wanted, int64_t first, int64_t until) {
    const int64_t known_input = input_behind(until);
    if (!wanted.tune_like(d_in_use)) {
        d_tuned.emplace(*d_input, d_rate, wanted, first_input_for(wanted, first));
        d_tuned->follow(INT64_MAX);
    }
    d_in_use = wanted;
    d_corrector.reset();
    if (!wanted.change_tuned_samples())
        return;
    const sample_window tuned = d_tuned->output().stream();
    const int64_t known = d_rate.tuned_end(known_input - d_tuned->latency());
    d_corrector.emplace(wanted, tuned.until(known), std::max(first, tuned.begin));
    d_corrector->follow(tuned);
}

void front_end::release_before(int64_t first, int64_t appended) {
    const int64_t tuned_from = first - std::abs(d_in_use.lag);
    const int64_t input_from = std::max(d_rate.input_index(tuned_from) - 2 * d_rate.block(),
                                        input_end(appended) - d_rate.longest_history());
    d_input->release_before(input_from);
    d_tuned->release_before(input_from, tuned_from);
    if (d_corrector)
        d_corrector->output().release_before(first);
}

double front_end::hertz(double offset) const {
    return d_centre * d_sample_rate + offset * d_rate.samples_per_symbol * d_symbol_rate;
}

double front_end::tuned_hz() const {
    return (d_in_use.swapped[0] ? -1 : 1) * hertz(d_in_use.offsets[0]);
}

input_corrections front_end::report() const {
    input_corrections made;
    made.iq_swapped = d_in_use.swapped;
    made.clock_ppm = d_in_use.clock_error * 1e6;
    made.tuner_gap_hz = d_in_use.tuner_gap * d_symbol_rate / (2 * pi);
    made.pulse_share = d_in_use.pulse_share;
    made.lag_samples = double(d_in_use.lag) * d_sample_rate / d_symbol_rate / 2;
    for (int branch = 0; branch < branches; ++branch) {
        made.offset_hz[branch] = hertz(d_in_use.offsets[branch]);
        // The imbalance turns Q into Im(skewed (I + j Q)), so `skewed` holds its gain and phase
        // errors.
        const cdouble image = d_in_use.iq_image[branch];
        const cdouble skewed = std::conj((1.0 - image) / (1.0 + image));
        made.iq_gain_db[branch] = 20 * std::log10(std::abs(skewed));
        made.iq_phase[branch] = 0.0 - std::arg(skewed);
        for (const spur& each : d_in_use.spurs[branch]) {
            const double hz = made.offset_hz[branch] + each.frequency * 2 * d_symbol_rate;
            made.tones.push_back(
                {branch, std::remainder(hz, d_sample_rate), 10 * std::log10(each.level)});
        }
    }
    return made;
}

replay::replay(const front_end& source, const corrections& wanted, int64_t first, int64_t until)
    : d_source(source), d_wanted(wanted), d_first(first), d_until(until) {
    if (!wanted.tune_like(source.d_in_use))
        d_own.emplace(*source.d_input, source.d_rate, wanted,
                      source.first_input_for(wanted, first));
}

sample_window replay::tuned_until(int64_t end) {
    end = std::min(end, d_until);
    if (d_own) {
        const int64_t last = d_source.input_behind(d_until);
        const int64_t needed = d_source.input_behind(end) + d_own->latency();
        d_own->follow(std::min(needed, last), needed >= last);
    }
    return stages().output().stream().until(end);
}

sample_window replay::input() {
    tuned_until(d_until);
    return stages().cleaned().stream().until(d_source.d_rate.input_index(d_until));
}

const sample_buffer& replay::output(int64_t end) {
    // The spur cancellers need the samples after d_first for their initial estimates.
    const sample_window tuned =
        tuned_until(std::max(end, d_first + spur_canceller::starting_samples));
    if (!d_wanted.change_tuned_samples())
        return stages().output();
    if (!d_corrector)
        d_corrector.emplace(d_wanted, tuned, std::clamp(d_first, tuned.begin, tuned.end));
    d_corrector->follow(tuned);
    return d_corrector->output();
}

} // namespace gr::pmod3d
