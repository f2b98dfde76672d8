#include "input/band.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// How long the place listened to has to show a header.
constexpr int64_t patience = 1 << 17;
/// In input samples.
constexpr int64_t longest_history = 1 << 21;
/// In symbol rates. Any nearer, and a header here is of the signal that was found.
constexpr double overlap_distance = 0.9;
/// A new tuner's filter has settled after this many samples, and a search for frames may begin.
constexpr int64_t settling = 128;

} // namespace

void band::sides::follow(const sample_window& input) {
    main.follow(input);
    if (other)
        other->follow(input);
}

band::band(double samples_per_symbol, std::optional<double> offset)
    : d_samples_per_symbol(samples_per_symbol), d_home(offset), d_input(samples_per_symbol) {
    tune(home(), home() != branch_offsets{});
    search_again();
}

int64_t band::input_index(int64_t index) const {
    return int64_t(double(index) * d_samples_per_symbol / 2);
}

band::sides band::tuned_to(branch_offsets offsets, int64_t first_input,
                           bool with_other_side) const {
    const auto tuner_at = [&](double h, double v) {
        return tuner(d_samples_per_symbol, {h, v}, first_input, d_input.is_blanking());
    };
    sides made{tuner_at(offsets[0], offsets[1]), {}};
    if (with_other_side)
        made.other = tuner_at(-offsets[0], -offsets[1]);
    made.follow(d_input.window());
    return made;
}

void band::tune(branch_offsets offsets, bool with_other_side) {
    if (d_samples_per_symbol == 2 && offsets == branch_offsets{})
        d_chosen.reset();
    else
        d_chosen = tuned_to(offsets, d_input.window().begin, with_other_side);
}

void band::append(dual_view samples, size_t count) {
    d_input.append(samples, count);
    if (d_chosen)
        d_chosen->follow(d_input.window());
    if (d_candidate)
        d_candidate->tuned.follow(d_input.window());
}

void band::release_before(int64_t index) {
    const int64_t searched = d_search ? d_search->first_needed() : input_index(index);
    if (!d_chosen)
        return d_input.release_before(std::min(index, searched));
    // A tuner reads back as far as its filter reaches.
    const int64_t last = usable_input_end() - input_index(settling);
    d_input.release_before(std::clamp(searched, usable_input_end() - longest_history, last));
    d_chosen->main.output().release_before(index);
    if (d_chosen->other)
        d_chosen->other->output().release_before(index);
}

band_search& band::begin_search(int64_t first_input) {
    const auto [h, v] = offsets();
    search_area area{{h, v}, d_home};
    if (d_chosen && d_chosen->other)
        area.listened_to.insert(area.listened_to.end(), {-h, -v});
    d_candidate.reset();
    return d_search.emplace(d_samples_per_symbol, std::move(area), first_input);
}

void band::search_again() {
    // At two samples a symbol, a signal that fits in the band is in reach without a search.
    if (d_home && d_samples_per_symbol == 2)
        return;
    const sample_window input = d_input.window();
    band_search& search = begin_search(std::max(input.begin, d_heard_until.value_or(0)));
    if (!d_heard_until)
        return;
    const int64_t surely_heard = *d_heard_until - input_index(settling);
    search.learn_surroundings(input.until(std::max(surely_heard, input.begin)));
    // An offset that was given chooses one link among others, so only the centre's may jump.
    if (d_home == 0.0)
        search.allow_jump(usable_input_end() / int64_t(chunk) * int64_t(chunk));
}

void band::look(const sample_window& input, bool is_impatient) {
    if (!d_search || d_candidate)
        return;
    const std::optional<found_link> link = d_search->look(input, is_impatient);
    if (!link)
        return;
    const int64_t first = std::clamp(d_search->first_needed(), input.begin, input.end);
    // The link's own last headers lie just before the place that it has jumped to shows.
    const int64_t contested_from = d_heard_until ? d_search->position() : first;
    d_candidate = {*link, tuned_to({link->offset, link->offset}, first, true),
                   tuner::output_end(d_samples_per_symbol, contested_from)};
}

bool band::is_source_of(candidate& found, int64_t frame_start) {
    if (found.is_source || !found.link.outshines)
        return found.is_source;
    constexpr int64_t same_start = 4, candidate_spread = 2 * acquisition::search_reach;
    const int64_t end =
        std::min(frame_start + acquisition::samples_needed + candidate_spread, horizon());
    const sample_window opening = found.tuned.main.output().window().since(frame_start - settling);
    const auto starts_there = [&](const detection& seen) {
        return std::abs(int64_t(seen.lock.start) - frame_start) < same_start;
    };
    for (int branch = 0; branch < branches && opening.begin < end; ++branch) {
        for (const detection& seen : detect_frames(opening.until(end), branch, 1))
            found.is_source |= starts_there(seen);
        if (const auto hidden = detect_behind_spurs(opening.until(end), branch, d_spurs))
            found.is_source |= starts_there(*hidden);
    }
    return found.is_source;
}

bool band::is_due(const candidate& found, bool is_last_chance) const {
    // At the start of a search of all the band, a link in the centre gets more room.
    const bool is_own =
        found.link.distance < (d_home || d_heard_until ? neighbour_distance : overlap_distance);
    const bool has_waited = horizon() >= found.tuned.main.output().first() + patience;
    return found.is_source || found.has_jumped_here || is_own || has_waited || is_last_chance;
}

bool band::search(const listening_status& status) {
    const int64_t hop = band_search::hop(d_samples_per_symbol);
    const bool is_lost = d_heard_until && !status.is_receiving &&
                         (status.is_last_chance || usable_input_end() > *d_heard_until + hop);
    if (is_lost && !d_search)
        search_again();
    look(usable_input(), status.is_last_chance);
    if (!d_search || !d_candidate)
        return false;

    candidate& found = *d_candidate;
    // A frame that is under way has yet to show whether the link has jumped here.
    if (status.is_receiving && !d_heard_until && !status.is_last_chance && !found.has_jumped_here)
        return false;
    const bool is_contested =
        status.last_header && *status.last_header >= found.contested_from && !found.has_jumped_here;
    if (is_contested && !is_source_of(found, *status.last_header) &&
        found.link.distance > overlap_distance) {
        // One that outshines this place may yet prove to be the source of its next header.
        if (!found.link.outshines || is_due(found, false)) {
            d_search->avoid(found.link.offset);
            d_candidate.reset();
        }
        return false;
    }
    if (!is_due(found, status.is_last_chance))
        return false;
    d_chosen = std::move(found.tuned);
    d_candidate.reset();
    d_search->listen_at(d_chosen->main.offsets()[0]);
    return true;
}

bool band::try_other_side(int64_t from, int64_t until) {
    if (!d_chosen || !d_chosen->other)
        return false;
    const auto has_frames = [&](const tuner& side, int branch) {
        const sample_window window = side.output().window().until(until).since(from);
        return detect_behind_spurs(window, branch, d_spurs).has_value();
    };
    // With frames in both branches there, the other side holds another link.
    const bool has_h = has_frames(*d_chosen->other, 0);
    if (has_h == has_frames(*d_chosen->other, 1))
        return false;
    const int branch = has_h ? 0 : 1;
    if (has_frames(d_chosen->main, branch))
        return false;
    d_chosen->main.swap_branch(branch, *d_chosen->other);
    return true;
}

bool band::is_echo(int64_t frame_start, int64_t frame_end) {
    if (!d_heard_until)
        look(d_input.window().until(input_index(frame_end)), true);
    return d_candidate && is_source_of(*d_candidate, frame_start);
}

bool band::must_wait(int64_t frame_start, int64_t frame_end) {
    if (!d_search || !d_candidate || d_heard_until)
        return false;
    const sample_window input = d_input.window().until(input_index(frame_end));
    const int64_t first = input_index(frame_start);
    candidate& found = *d_candidate;
    found.has_jumped_here =
        found.has_jumped_here ||
        d_search->has_jumped_here(found.link.offset, input.until(first), input.since(first));
    return found.has_jumped_here;
}

void band::settle(int64_t present_until) {
    d_search.reset();
    d_candidate.reset();
    d_heard_until = input_index(present_until);
    if (d_chosen)
        d_chosen->other.reset();
}

bool band::retune(const std::array<double, branches>& symbol_rates, int64_t needed_from) {
    const int64_t kept_from = d_input.window().begin;
    if (kept_from > std::max<int64_t>(input_index(needed_from - settling), 0))
        return false;
    branch_offsets moved = offsets();
    for (int branch = 0; branch < branches; ++branch)
        moved[branch] =
            std::remainder(moved[branch] + symbol_rates[branch] / d_samples_per_symbol, 1);
    tune(moved, false);
    return true;
}

tuner band::tuned_to_home(int64_t first) const {
    return tuned_to(home(), std::max(input_index(first), d_input.window().begin), false).main;
}

void band::go_home() {
    d_search.reset();
    d_candidate.reset();
    tune(home(), false);
}

double band::pulses_in(int64_t from, int64_t until) const {
    const sample_window span = d_input.window().since(input_index(from)).until(input_index(until));
    return span.end > span.begin ? share_of_pulses(span, d_samples_per_symbol) : 0;
}

void band::begin_blanking() {
    d_input.begin_blanking();
    tune(offsets(), d_chosen && d_chosen->other);
    if (d_search)
        search_again();
}

} // namespace gr::pmod3d
