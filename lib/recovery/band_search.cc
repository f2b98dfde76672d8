#include "recovery/band_search.h"

namespace gr::pmod3d {
namespace {

/// Distances from the tuned frequency, in symbol rates. The frame synchronizer finds a link within
/// central_reach by itself. A link within overlap_distance would overlap one at the tuned
/// frequency, so it must be the same link. A signal beyond neighbour_distance is a neighbour.
constexpr double central_reach = 0.25, overlap_distance = 0.9, neighbour_distance = 1.2;
/// A strong link also shows readable headers in its skirt, one symbol rate away, and in its alias
/// behind the channel filter, at any distance. The link is stronger than these images by at least
/// these power ratios.
constexpr float skirt_fall = 2, alias_fall = 1000;
/// In symbol rates. An image within this distance of its link counts as a skirt, not an alias.
constexpr double skirt_reach = 1.4;
/// A link whose frequency was changed must reappear within this many blocks, and within this factor
/// of its earlier power.
constexpr int64_t jump_blocks = 10;
constexpr float jump_level_factor = 2;
/// After 72 failed attempts to read a header at one spectral peak, which cover about the longest
/// frame, only one block in 24 is tried, until the peak's power rises by half.
constexpr size_t eager_tries = 72, rare_tries = 24;
constexpr float significant_growth = 1.5F;
/// When the search keeps near a configured offset and finds no peak, it checks only one block in
/// this many.
constexpr int64_t empty_stride = 46;
/// A peak with this many times the power of the known neighbour at its frequency is a new signal.
constexpr float neighbour_rise = 4;

bool is_like(float level, float other) {
    return level < jump_level_factor * other && other < jump_level_factor * level;
}

} // namespace

band_search::band_search(const input_rate& rate, bool is_wide) : d_rate(rate), d_is_wide(is_wide) {}

void band_search::measure(const sample_window& input, int64_t end) {
    const int64_t block = d_rate.block();
    d_spectrum->add_block(input.until(end - block).last(block));
    d_spectrum->add_block(input.until(end).last(block));
}

std::optional<band_search::link> band_search::link_at(const sample_window& input,
                                                      double offset) const {
    for (int branch = 0; branch < branches; ++branch) {
        if (const std::optional<sighting> seen = detect_at(input, d_rate, offset, branch)) {
            const auto [start, frequency] = seen->frame.lock;
            return link{offset + frequency / (2 * pi * d_rate.samples_per_symbol),
                        {int64_t(start), branch}};
        }
    }
    return std::nullopt;
}

/// A symbol sequence has the same spectrum one symbol rate away, so a strong link's headers can
/// also be read there.
bool band_search::is_skirt(const sample_window& input, double offset) const {
    const double symbol_rate = 1 / d_rate.samples_per_symbol;
    for (const double beside : {offset - symbol_rate, offset + symbol_rate})
        if (d_spectrum->level(beside) > skirt_fall * d_spectrum->level(offset) &&
            link_at(input, beside))
            return true;
    return false;
}

double band_search::distance_from_tuning(const evidence& seen, double offset) const {
    const auto [h, v] = seen.current.offsets;
    return std::min(d_spectrum->distance(offset, h), d_spectrum->distance(offset, v));
}

bool band_search::is_in_reach(const evidence& seen, double offset) const {
    const double distance = distance_from_tuning(seen, offset);
    const double configured = d_spectrum->distance(offset, seen.source.configured_offsets()[0]);
    return distance > central_reach / 2 &&
           (d_is_wide || std::min(distance, configured) <= neighbour_distance);
}

std::optional<band_search::link> band_search::source_of(evidence& seen, const seen_frame& suspect) {
    const int64_t first = d_rate.input_index(suspect.start() - input_rate::settling);
    const sample_window input = seen.input().since(first).until(first + 2 * d_rate.block());
    measure(input, input.end);
    const float own = d_spectrum->level(seen.current.offsets[0]);
    for (const spectral_peak& peak : d_spectrum->peaks()) {
        const float fall =
            distance_from_tuning(seen, peak.offset) < skirt_reach ? skirt_fall : alias_fall;
        if (!is_in_reach(seen, peak.offset) || !(peak.level > fall * own))
            continue;
        const std::optional<link> found = link_at(input, peak.offset);
        if (found && std::abs(found->frame.start - suspect.start()) < branch_frames::pairing_reach)
            return found;
    }
    return std::nullopt;
}

bool band_search::has_jumped_here(evidence& seen, const link& earlier, int64_t first_header) {
    const double own = seen.current.offsets[0];
    const int64_t first = d_rate.input_index(first_header);
    const auto look_at = [&](const sample_window& block) {
        measure(block, block.end);
        return std::pair(d_spectrum->level(own), d_spectrum->level(earlier.offset));
    };
    const auto [here, left_there] =
        look_at(seen.input().since(first).until(first + d_rate.block()));
    // The jump may lie anywhere in the previous frame, so the link's power before the header is
    // summed over both frequencies.
    const auto [here_before, there_before] =
        look_at(seen.input().until(first).last(d_rate.block()));
    return here > significant_growth * left_there &&
           is_like(here_before + there_before - left_there, here);
}

void band_search::learn_neighbours(evidence& seen, int64_t heard_until) {
    d_learnt_at = heard_until;
    d_waiting.reset();
    d_neighbours.clear();
    const int64_t end = d_rate.input_index(heard_until - input_rate::settling);
    measure(seen.input().until(end).last(d_rate.block()), end);
    for (const spectral_peak& peak : d_spectrum->peaks())
        if (distance_from_tuning(seen, peak.offset) > neighbour_distance)
            d_neighbours.push_back(peak);
    d_own_level = d_spectrum->level(seen.current.offsets[0]);
}

bool band_search::is_allowed(const evidence& seen, const spectral_peak& peak,
                             bool may_have_jumped) const {
    const double offset = peak.offset;
    const auto is_same = [&](const spectral_peak& neighbour) {
        return d_spectrum->are_near(offset, neighbour.offset) &&
               peak.level < neighbour_rise * neighbour.level;
    };
    if (std::any_of(d_neighbours.begin(), d_neighbours.end(), is_same))
        return false;
    return is_in_reach(seen, offset) ||
           (may_have_jumped && distance_from_tuning(seen, offset) > neighbour_distance &&
            is_like(d_spectrum->level(offset), d_own_level));
}

bool band_search::deserves_try(const spectral_peak& peak, int64_t position) {
    const auto is_near = [&](const false_alarm& each) {
        return d_spectrum->are_near(each.peak.offset, peak.offset);
    };
    auto known = std::find_if(d_false_alarms.begin(), d_false_alarms.end(), is_near);
    if (known == d_false_alarms.end())
        known = d_false_alarms.insert(known, {peak, 0, position});
    // A peak that has grown, or that was absent for a while, may be a new signal.
    if (peak.level > significant_growth * known->peak.level ||
        position > known->last_seen + 3 * d_rate.block())
        *known = {peak, 0, position};
    known->last_seen = position;
    return ++known->tries <= eager_tries || known->tries % rare_tries == 0;
}

/// Returns the first link in the samples that have not been examined yet.
std::optional<band_search::link> band_search::scan(evidence& seen) {
    const examination& asked = seen.asked;
    const sample_window input = seen.input();
    const int64_t block = d_rate.block();
    // A signal that appears before the link's latest header is a neighbour, so the scan starts
    // there.
    const int64_t last_own =
        asked.heard_until ? std::max(*asked.heard_until, asked.last_frame.value_or(0)) : 0;
    const int64_t lost_at =
        std::max(last_own, asked.suspect && asked.heard_until ? asked.suspect->place.end : 0);
    const int64_t jumps_until = d_rate.input_index(lost_at) + jump_blocks * block;
    // A configured offset selects one link among several, so a link may jump only if that offset is
    // 0.
    const bool allows_jumps = asked.heard_until && seen.source.configured_offsets()[0] == 0;

    int64_t end = std::max(d_rate.input_index(std::max(asked.unseen_from, last_own)), input.begin);
    for (int64_t stride = 0; end < input.end;) {
        const bool follows_on = stride == 1 && end + block <= input.end;
        end = std::min(end + std::max<int64_t>(stride, 1) * block, input.end);
        if (follows_on)
            d_spectrum->add_block(input.until(end).last(block));
        else
            measure(input, end);
        stride = d_is_wide || end < jumps_until ? 1 : empty_stride;
        const sample_window latest =
            input.since(d_rate.input_index(last_own)).until(end).last(2 * block);
        for (const spectral_peak& peak : d_spectrum->peaks()) {
            if (!is_allowed(seen, peak, allows_jumps && end <= jumps_until))
                continue;
            stride = 1;
            const auto found =
                deserves_try(peak, end) ? link_at(latest, peak.offset) : std::nullopt;
            if (found && distance_from_tuning(seen, found->offset) > central_reach &&
                !is_skirt(latest, found->offset))
                return found;
        }
    }
    return std::nullopt;
}

proposals band_search::operator()(evidence& seen) {
    // At two samples per symbol, the frame synchronizer finds any signal that fits in the band
    // without this search.
    if (d_rate.samples_per_symbol < 2 || (d_rate.samples_per_symbol == 2 && !d_is_wide))
        return {};
    if (!d_spectrum)
        d_spectrum.emplace(d_rate.samples_per_symbol);
    const examination& asked = seen.asked;
    const auto tuned_to = [&](const link& found) {
        // In a branch with I and Q swapped, the link lies at the opposite offset.
        const auto [h, v] = seen.current.swapped;
        branch_offsets offsets{found.offset, found.offset};
        offsets[1 - found.frame.branch] *= h == v ? 1 : -1;
        const frame_position frame{found.frame.start + seen.current.delay(found.frame.branch),
                                   found.frame.branch};
        d_waiting.reset();
        return proposals{{retuned(seen.current, offsets, d_rate), true, frame}};
    };
    if (const auto source = asked.suspect ? source_of(seen, *asked.suspect) : std::nullopt)
        return tuned_to(*source);

    if (asked.heard_until && asked.heard_until != d_learnt_at)
        learn_neighbours(seen, *asked.heard_until);
    if (!d_waiting)
        d_waiting = scan(seen);
    if (!d_waiting)
        return {};
    const link found = *d_waiting;
    const double distance = distance_from_tuning(seen, found.offset);
    if (distance < overlap_distance)
        return tuned_to(found);
    // A header at the tuned frequency takes precedence over the link that was found. Until a frame
    // has passed, that also holds for a header up to `patience` samples earlier.
    const int64_t contested_from =
        found.frame.start - (asked.heard_until ? 0 : seen.limits.patience);
    const int64_t waits_until = found.frame.start + seen.limits.patience;
    const bool came_too_late = !asked.unsettled.empty() && asked.unsettled.front() > waits_until;
    if (asked.last_frame >= contested_from && !came_too_late) {
        d_waiting.reset();
        const bool follows = !asked.heard_until && !asked.unsettled.empty() &&
                             asked.unsettled.front() > found.frame.start &&
                             has_jumped_here(seen, found, asked.unsettled.front());
        return follows ? tuned_to(found) : proposals();
    }
    const bool is_own = distance < neighbour_distance && (asked.heard_until || !d_is_wide);
    const bool has_waited = asked.is_last || asked.until >= waits_until;
    return is_own || has_waited ? tuned_to(found) : proposals();
}

} // namespace gr::pmod3d
