#include "input/band_search.h"

#include "dsp/copies.h"
#include "input/corrector.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// Half a block. A lone short frame still lifts the spectrum of a whole one.
constexpr double hop_symbols = 1024;
/// Fine enough that a few spurs leave most of a signal's bins alone.
constexpr double bins_a_symbol_rate = 64;
constexpr size_t most_humps = 6;
constexpr size_t most_past_hops = 24, most_past_samples = 1 << 21;
/// Noise hardly ever rises this far, and the shortest frame does from an Es/N0 of 6 dB.
constexpr float least_rise = 1.25F;
constexpr float skirt_fall = 2;
/// After this many, a place is tried only as often as the past is renewed, or when it grows.
constexpr size_t eager_tries = 8;
constexpr float telling_growth = 1.5F;

// In symbol rates.
constexpr double search_step = 0.125, hump_half_width = 0.4;
constexpr double flank_distance = 0.8, flank_half_width = 0.15;
constexpr double hump_spacing = 0.5;
/// The receiver's own search reaches this far.
constexpr double central_reach = 0.25;

float median_around(const std::vector<float>& powers, double centre, double half_width) {
    const auto size = double(powers.size());
    std::vector<float> bins;
    const int64_t last = std::llround((centre + half_width) * size);
    for (int64_t bin = std::llround((centre - half_width) * size); bin <= last; ++bin)
        bins.push_back(powers[size_t(bin) % powers.size()]);
    const auto median = bins.begin() + std::ptrdiff_t(bins.size() / 2);
    std::nth_element(bins.begin(), median, bins.end());
    return *median;
}

/// In chunks, as a tuner makes room for all of its input.
void feed(tuner& tuned, const dual_samples& samples) {
    constexpr size_t chunk = 1 << 14;
    for (size_t first = 0; first < samples.size(); first += chunk)
        tuned.append(dual_view(samples) + first, std::min(chunk, samples.size() - first));
}

} // namespace

std::optional<detection> detect_behind_spurs(const sample_window& window, int branch,
                                             spur_search& search) {
    const sample_window latest = window.last(spur_search::useful_samples);
    corrections wanted;
    wanted.spurs[branch] = search.find(latest.samples.branch(branch), latest.size());
    corrector cleaned(wanted, window, window.begin);
    cleaned.follow(window);
    const std::vector<detection> seen = detect_frames(cleaned.output().window(), branch, 1);
    return seen.empty() ? std::nullopt : std::optional(seen.front());
}

band_search::band_search(double samples_per_symbol, size_t chunk)
    : d_samples_per_symbol(samples_per_symbol),
      d_hop(chunk * size_t(std::ceil(hop_symbols * samples_per_symbol / double(chunk)))),
      d_spectrum(next_power_of_two(size_t(bins_a_symbol_rate * samples_per_symbol))),
      d_window(d_spectrum.size()), d_older_powers(d_spectrum.size()),
      d_newer_powers(d_spectrum.size()) {
    for (size_t i = 0; i < d_window.size(); ++i)
        d_window[i] = float(1 - std::cos(2 * pi * double(i) / double(d_window.size())));
    d_held.h.reserve(2 * d_hop);
    d_held.v.reserve(2 * d_hop);
}

size_t band_search::hops_kept() const {
    return std::min(most_past_hops, most_past_samples / d_hop);
}

void band_search::drop_older_half() {
    if (d_analysed > d_hop && hops_kept() > 0) {
        dual_samples older;
        if (d_past.size() == hops_kept()) {
            older = std::move(d_past.front());
            d_past.pop_front();
        }
        older.h.assign(d_held.h.data(), d_held.h.data() + d_hop);
        older.v.assign(d_held.v.data(), d_held.v.data() + d_hop);
        d_past.push_back(std::move(older));
    }
    for (int branch = 0; branch < branches; ++branch) {
        std::vector<cfloat>& held = d_held.branch(branch);
        held.erase(held.begin(), held.end() - std::ptrdiff_t(d_hop));
    }
    d_first += int64_t(d_analysed - d_hop);
    d_analysed = d_hop;
    d_older_powers.swap(d_newer_powers);
    d_was_looked_at = false;
}

void band_search::append(dual_view samples, size_t count) {
    if (d_was_looked_at)
        drop_older_half();
    const size_t filled = d_held.size();
    d_held.resize(filled + count);
    for (int branch = 0; branch < branches; ++branch)
        copy_usable(samples.branch(branch), count, d_held.branch(branch).data() + filled);
}

void band_search::analyse_newer_half() {
    std::fill(d_newer_powers.begin(), d_newer_powers.end(), 0.0F);
    const size_t size = d_spectrum.size();
    for (int branch = 0; branch < branches; ++branch)
        for (size_t first = d_analysed; first + size <= d_held.size(); first += size)
            d_spectrum.add(&d_held.branch(branch)[first], size, d_window.data(),
                           d_newer_powers.data());
    if (is_due()) {
        d_analysed = d_held.size();
        d_was_looked_at = true;
    }
}

std::vector<float> band_search::powers() const {
    std::vector<float> sums = d_older_powers;
    for (size_t bin = 0; bin < sums.size(); ++bin)
        sums[bin] += d_newer_powers[bin];
    return sums;
}

bool band_search::are_near(const hump& a, const hump& b) const {
    return std::abs(std::remainder(a.offset - b.offset, 1)) * d_samples_per_symbol < hump_spacing;
}

/// The one that rises most comes first.
std::vector<band_search::hump> band_search::humps() const {
    const std::vector<float> spectrum = powers();
    const double symbol_rate = 1 / d_samples_per_symbol;
    const auto steps = int(d_samples_per_symbol / search_step);
    std::vector<hump> all;
    for (int step = 0; step < steps; ++step) {
        const double offset = std::remainder(double(step) / steps, 1);
        const auto level = [&](double distance, double half_width) {
            return median_around(spectrum, offset + distance * symbol_rate,
                                 half_width * symbol_rate);
        };
        // The lower half counts, or a place beside a strong signal would do as well as its middle.
        const float top = std::min(level(-hump_half_width / 2, hump_half_width / 2),
                                   level(hump_half_width / 2, hump_half_width / 2));
        const float flank = std::min(level(-flank_distance, flank_half_width),
                                     level(flank_distance, flank_half_width));
        if (top > least_rise * flank)
            all.push_back({offset, top / (flank + 1e-30F)});
    }
    std::stable_sort(all.begin(), all.end(), [](auto a, auto b) { return a.rise > b.rise; });

    std::vector<hump> chosen;
    for (const hump& each : all) {
        const auto is_near = [&](const hump& other) { return are_near(each, other); };
        if (chosen.size() < most_humps && std::none_of(chosen.begin(), chosen.end(), is_near))
            chosen.push_back(each);
    }
    return chosen;
}

bool band_search::deserves_try(const hump& candidate) {
    const auto is_near = [&](const false_alarm& place) { return are_near(place.seen, candidate); };
    const auto known = std::find_if(d_false_alarms.begin(), d_false_alarms.end(), is_near);
    false_alarm& place = known == d_false_alarms.end()
                             ? d_false_alarms.emplace_back(false_alarm{candidate})
                             : *known;
    if (candidate.rise > telling_growth * place.seen.rise)
        place = {{place.seen.offset, candidate.rise}};
    place.last_seen = d_first;
    if (d_first < place.next_try)
        return false;
    if (++place.tries >= eager_tries) {
        place.next_try = d_first + int64_t(hops_kept() * d_hop);
        place.seen.rise = candidate.rise;
    }
    return true;
}

tuner band_search::tuned_to(double offset) const {
    tuner tuned(d_samples_per_symbol, offset, d_first - int64_t(d_past.size() * d_hop));
    for (const dual_samples& hop : d_past)
        feed(tuned, hop);
    feed(tuned, d_held);
    return tuned;
}

std::optional<double> band_search::detect_at(double offset) {
    tuner tuned(d_samples_per_symbol, offset, d_first);
    feed(tuned, d_held);
    const sample_window window = tuned.output().window().since(tuned.output().first());
    for (int branch = 0; branch < branches; ++branch)
        if (const std::optional<detection> seen = detect_behind_spurs(window, branch, d_spurs))
            return offset + seen->lock.frequency / (2 * pi * d_samples_per_symbol);
    return std::nullopt;
}

/// Symbols look the same one symbol rate away, so a strong link shows its headers there too.
bool band_search::is_skirt(double offset) {
    const std::vector<float> spectrum = powers();
    const double symbol_rate = 1 / d_samples_per_symbol;
    const auto level = [&](double at) {
        return median_around(spectrum, at, hump_half_width * symbol_rate);
    };
    for (const double beside : {offset - symbol_rate, offset + symbol_rate})
        if (level(beside) > skirt_fall * level(offset) && detect_at(beside))
            return true;
    return false;
}

std::optional<double> band_search::look() {
    analyse_newer_half();
    // A place that has long been quiet starts afresh.
    const auto is_stale = [&](const false_alarm& place) {
        return d_first > std::max(place.next_try, place.last_seen) + int64_t(2 * d_hop);
    };
    d_false_alarms.erase(std::remove_if(d_false_alarms.begin(), d_false_alarms.end(), is_stale),
                         d_false_alarms.end());
    const auto is_away = [&](double offset, double reach) {
        return std::abs(offset) * d_samples_per_symbol > reach;
    };
    for (const hump& each : humps()) {
        if (!is_away(each.offset, search_step) || !deserves_try(each))
            continue;
        const std::optional<double> found = detect_at(each.offset);
        if (found && is_away(*found, central_reach) && !is_skirt(*found))
            return std::remainder(*found, 1);
    }
    return std::nullopt;
}

} // namespace gr::pmod3d
