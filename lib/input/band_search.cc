#include "input/band_search.h"

#include "input/corrector.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// A lone short frame still lifts the spectrum of a whole block.
constexpr double hop_symbols = 1024;
constexpr int64_t shortest_hop = 4096;
constexpr int64_t most_past_hops = 24, most_past_samples = 1 << 21;
constexpr int64_t longest_pause_hops = 22;
/// Noise hardly ever rises this far, and the shortest frame does from an Es/N0 of 6 dB. After a
/// pause only a quarter of a block is measured.
constexpr float least_rise = 1.25F, least_rise_after_pause = 1.7F;
/// A link's skirt shows headers one symbol rate away, and its alias behind the channel filter at
/// any distance. They lie at least this far under it.
constexpr float skirt_fall = 2, alias_fall = 1000;
constexpr double skirt_reach = 1.4;
/// After as many as the longest frame has hops, a place is tried only as often as the past is
/// renewed, or when it grows.
constexpr size_t eager_tries = 72;
constexpr float telling_growth = 1.5F;
/// A link that was retuned shows again within this many hops, and within this factor of its level.
constexpr int64_t jump_hops = 10;
constexpr float jump_level_factor = 2;
/// In symbol rates. The receiver's own search reaches this far.
constexpr double central_reach = 0.25;

bool is_like(float level, float other) {
    return level < jump_level_factor * other && other < jump_level_factor * level;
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

int64_t band_search::hop(double samples_per_symbol) {
    return shortest_hop * int64_t(std::ceil(hop_symbols * samples_per_symbol / shortest_hop));
}

band_search::band_search(double samples_per_symbol, search_area area, int64_t first)
    : d_samples_per_symbol(samples_per_symbol), d_area(std::move(area)),
      d_hop(hop(samples_per_symbol)), d_first(first), d_position(first),
      d_spectrum(samples_per_symbol) {}

int64_t band_search::past() const {
    return d_hop * std::min(most_past_hops, most_past_samples / d_hop);
}

int64_t band_search::first_needed() const { return d_position + d_pause - 2 * d_hop - past(); }

void band_search::learn_surroundings(const sample_window& input) {
    d_spectrum.measure(input.last(d_hop));
    const double own = d_area.listened_to.front();
    for (const hump& each : d_spectrum.humps(least_rise))
        if (is_away(each.offset, neighbour_distance))
            avoid(each.offset);
    d_own_level = d_spectrum.level(own);
}

bool band_search::has_jumped_here(double offset, const sample_window& before,
                                  const sample_window& after) {
    const double own = d_area.listened_to.front();
    d_spectrum.move_on(false);
    d_spectrum.measure(after.until(after.begin + d_hop));
    const float here = d_spectrum.level(own);
    const float left_there = d_spectrum.level(offset);
    // The jump may lie anywhere in the frame before, so the link is at one place or the other.
    d_spectrum.measure(before.last(d_hop));
    const float earlier = d_spectrum.level(own) + d_spectrum.level(offset) - left_there;
    return here > least_rise_after_pause * left_there && is_like(earlier, here);
}

bool band_search::is_away(double offset, double reach) const {
    return std::all_of(d_area.listened_to.begin(), d_area.listened_to.end(),
                       [&](double own) { return d_spectrum.distance(offset, own) > reach; });
}

bool band_search::is_allowed(double offset) const {
    const auto is_near = [&](double neighbour) { return d_spectrum.are_near(offset, neighbour); };
    if (!is_away(offset, central_reach / 2) ||
        std::any_of(d_neighbours.begin(), d_neighbours.end(), is_near))
        return false;
    if (!d_area.home || !is_away(offset, neighbour_distance) ||
        d_spectrum.distance(offset, *d_area.home) <= neighbour_distance)
        return true;
    if (!d_lost_at || d_position > *d_lost_at + jump_hops * d_hop)
        return false;
    return is_like(d_spectrum.level(offset), d_own_level);
}

bool band_search::deserves_try(const hump& candidate) {
    const auto is_near = [&](const false_alarm& place) {
        return d_spectrum.are_near(place.seen.offset, candidate.offset);
    };
    const auto known = std::find_if(d_false_alarms.begin(), d_false_alarms.end(), is_near);
    false_alarm& place = known == d_false_alarms.end()
                             ? d_false_alarms.emplace_back(false_alarm{candidate})
                             : *known;
    if (candidate.rise > telling_growth * place.seen.rise)
        place = {{place.seen.offset, candidate.rise}};
    place.last_seen = d_position;
    if (d_position < place.next_try)
        return false;
    if (++place.tries >= eager_tries) {
        place.next_try = d_position + past();
        place.seen.rise = candidate.rise;
    }
    return true;
}

std::optional<double> band_search::detect_at(const sample_window& block, double offset) {
    tuner tuned(d_samples_per_symbol, {offset, offset}, block.begin);
    tuned.follow(block);
    const sample_window window = tuned.output().window().since(tuned.output().first());
    for (int branch = 0; branch < branches; ++branch)
        if (const std::optional<detection> seen = detect_behind_spurs(window, branch, d_spurs))
            return offset + seen->lock.frequency / (2 * pi * d_samples_per_symbol);
    return std::nullopt;
}

/// Symbols look the same one symbol rate away, so a strong link shows its headers there too.
bool band_search::is_skirt(const sample_window& block, double offset) {
    const double symbol_rate = 1 / d_samples_per_symbol;
    for (const double beside : {offset - symbol_rate, offset + symbol_rate})
        if (d_spectrum.level(beside) > skirt_fall * d_spectrum.level(offset) &&
            detect_at(block, beside))
            return true;
    return false;
}

std::optional<found_link> band_search::look_at(const sample_window& block) {
    // A place that has long been quiet starts afresh.
    const auto is_stale = [&](const false_alarm& place) {
        return d_position > std::max(place.next_try, place.last_seen) + 2 * d_hop;
    };
    d_false_alarms.erase(std::remove_if(d_false_alarms.begin(), d_false_alarms.end(), is_stale),
                         d_false_alarms.end());
    d_has_seen_hump = false;
    const auto is_wanted = [this](double offset) { return is_allowed(offset); };
    const std::vector<hump> humps = d_pause > 0
                                        ? d_spectrum.humps(least_rise_after_pause, is_wanted)
                                        : d_spectrum.humps(least_rise);
    for (const hump& each : humps) {
        if (!is_allowed(each.offset))
            continue;
        d_has_seen_hump = true;
        const auto found = deserves_try(each) ? detect_at(block, each.offset) : std::nullopt;
        if (!found || !is_away(*found, central_reach) || is_skirt(block, *found))
            continue;
        const double own = d_area.listened_to.front();
        const double distance = d_spectrum.distance(*found, own);
        const float fall = distance < skirt_reach ? skirt_fall : alias_fall;
        return {{std::remainder(*found, 1), distance,
                 d_spectrum.level(*found) > fall * d_spectrum.level(own)}};
    }
    return std::nullopt;
}

std::optional<found_link> band_search::look(const sample_window& input, bool is_impatient) {
    const auto look_from = [&](int64_t first) {
        d_spectrum.measure(input.since(first).until(first + (d_pause > 0 ? d_hop / 2 : d_hop)));
        return look_at(input.since(first - d_hop).until(first + d_hop));
    };
    while (d_position + d_pause + d_hop <= input.end) {
        d_position += d_pause;
        const std::optional<found_link> found = look_from(d_position);
        d_position += d_hop;
        const bool may_pause = d_area.home && !d_has_seen_hump;
        d_pause =
            may_pause ? std::min(d_position - d_first - d_hop, longest_pause_hops * d_hop) : 0;
        d_spectrum.move_on(d_pause == 0);
        if (found)
            return found;
    }
    return is_impatient ? look_from(std::max(d_position, input.end - d_hop)) : std::nullopt;
}

} // namespace gr::pmod3d
