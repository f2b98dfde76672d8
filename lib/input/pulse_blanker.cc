#include "input/pulse_blanker.h"

#include "dsp/sums.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// Each block is compared with the blocks before and after it. A block is too short to hold a
/// frame, so a frame cannot be mistaken for a pulse.
constexpr double block_symbols = 64;
/// Thresholds relative to the upper quartile of the power. A sample above pulse_factor is a pulse,
/// which noise causes once in 16,000 samples. The pulse extends on both sides for as long as the
/// power stays above flank_factor.
constexpr float pulse_factor = 7, flank_factor = 2.5F;
/// A threshold relative to the mean power. If no sample of a block exceeds it, the quartiles are
/// not computed.
constexpr float suspect_factor = 8;
/// Pulses matter only if they hold this fraction of the energy. Blanking pure noise removes 0.07%.
constexpr double least_harmful_share = 0.01;
/// An extra margin on the pulses' energy, in multiples of the mean power. In a short gap between
/// frames, a single noise sample can hold the fraction above.
constexpr double beyond_chance = 40;

float mean_power(const sample_window& block, int branch) {
    return power_sum(block.samples.branch(branch), block.size()) / (float(block.size()) + 1e-9F);
}

float power_of(cfloat x) { return x.real() * x.real() + x.imag() * x.imag(); }

} // namespace

pulse_blanker::pulse_blanker(double samples_per_symbol, int64_t first)
    : d_block(std::llround(block_symbols * samples_per_symbol)) {
    d_output.restart(first);
}

int64_t pulse_blanker::latency_at(double samples_per_symbol) {
    return 2 * std::llround(block_symbols * samples_per_symbol);
}

/// Returns the upper quartile of the power. The median would not do, because with two polarization
/// states a branch may be silent half of the time.
float pulse_blanker::usual_power(const sample_window& block, int branch) {
    const cfloat* samples = block.samples.branch(branch);
    d_powers.resize(block.size());
    std::transform(samples, samples + block.size(), d_powers.begin(), power_of);
    const auto quartile = d_powers.begin() + std::ptrdiff_t(3 * d_powers.size() / 4);
    std::nth_element(d_powers.begin(), quartile, d_powers.end());
    return d_powers.empty() ? 0 : *quartile;
}

void pulse_blanker::blank(const sample_window& input, int64_t first, int branch, cfloat* samples,
                          cfloat* end) {
    const sample_window before = input.since(first - d_block).until(first);
    const sample_window after = input.since(first + d_block).until(first + 2 * d_block);
    const float suspect =
        suspect_factor * std::min(mean_power(before, branch), mean_power(after, branch));
    if (std::count_if(samples, end, [&](cfloat x) { return power_of(x) > suspect; }) == 0)
        return;

    const float usual = std::max(usual_power(before, branch), usual_power(after, branch));
    const auto is_quiet = [&](cfloat x) { return power_of(x) <= flank_factor * usual; };
    const auto is_pulse = [&](cfloat x) { return power_of(x) > pulse_factor * usual; };
    pulse_count& count = d_counts[branch];
    for (cfloat* next = std::find_if(samples, end, is_pulse); next != end;) {
        cfloat* from = next;
        while (from != samples && !is_quiet(from[-1]))
            --from;
        cfloat* until = std::find_if(next, end, is_quiet);
        count.blanked += until - from;
        count.blanked_energy += power_sum(from, until - from);
        std::fill(from, until, 0);
        next = std::find_if(until, end, is_pulse);
    }
}

void pulse_blanker::follow(const sample_window& input, bool is_last) {
    const int64_t needed = is_last ? 1 : latency();
    for (int64_t first = d_output.window().end; first + needed <= input.end; first += d_block) {
        const int64_t size = std::min(d_block, input.end - first);
        for (int branch = 0; branch < branches; ++branch) {
            cfloat* samples = d_output.room(branch, size);
            std::copy_n(input.from(first).branch(branch), size, samples);
            d_counts[branch].samples += size;
            d_counts[branch].energy += power_sum(samples, size);
            blank(input, first, branch, samples, samples + size);
        }
        d_output.commit(size);
    }
}

double share_of_pulses(const sample_window& input, double samples_per_symbol) {
    // The first block is skipped, because it has no earlier block to be compared with.
    pulse_blanker blanker(samples_per_symbol,
                          input.begin + std::llround(block_symbols * samples_per_symbol));
    blanker.follow(input);
    double share = 0;
    for (const pulse_count& count : blanker.counts()) {
        const double rest = (count.energy - count.blanked_energy) / (double(count.samples) + 1);
        if (count.blanked_energy > least_harmful_share * count.energy + beyond_chance * rest)
            share = std::max(share, double(count.blanked) / double(count.samples));
    }
    return share;
}

} // namespace gr::pmod3d
