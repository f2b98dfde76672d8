#include "input/band.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// How long the centre has to show a header, in samples at two a symbol.
constexpr int64_t patience = 1 << 17;
/// In symbol rates. A link further away cannot be what gave a header in the centre.
constexpr double skirt_reach = 1.4;

} // namespace

void band::sides::append(dual_view samples, size_t count) {
    main.append(samples, count);
    if (other)
        other->append(samples, count);
}

band::band(double samples_per_symbol, std::optional<double> offset)
    : d_chosen{tuner(samples_per_symbol, offset.value_or(0)), {}},
      d_samples_per_symbol(samples_per_symbol) {
    if (!offset)
        d_search.emplace(samples_per_symbol, chunk);
    else if (*offset != 0)
        d_chosen.other.emplace(samples_per_symbol, -*offset);
}

void band::append(dual_view samples, size_t count) {
    d_chosen.append(samples, count);
    if (d_search)
        d_search->append(samples, count);
    if (d_candidate)
        d_candidate->append(samples, count);
}

void band::release_before(int64_t index) {
    d_chosen.main.output().release_before(index);
    if (d_chosen.other)
        d_chosen.other->output().release_before(index);
}

bool band::may_choose(double offset) const {
    return !d_first_header || std::abs(offset) * d_samples_per_symbol < skirt_reach;
}

void band::note_header() {
    d_first_header = d_first_header.value_or(samples().window().end);
    if (d_candidate && !may_choose(d_candidate->main.offset(0)))
        stop_searching();
}

bool band::search(bool is_last_chance) {
    if (d_first_header && samples().window().end > *d_first_header + patience)
        d_search.reset();
    if (d_search && (d_search->is_due() || is_last_chance)) {
        const std::optional<double> offset = d_search->look();
        if (offset && may_choose(*offset)) {
            d_candidate = {d_search->tuned_to(*offset), d_search->tuned_to(-*offset)};
            d_search.reset();
        }
    }
    if (!d_candidate)
        return false;
    const sample_buffer& kept = d_candidate->main.output();
    if (!is_last_chance && kept.window().end < kept.first() + patience)
        return false;
    d_chosen = std::move(*d_candidate);
    d_candidate.reset();
    return true;
}

bool band::try_other_side(int64_t from, int64_t until) {
    if (!d_chosen.other)
        return false;
    const auto has_frames = [&](const tuner& side, int branch) {
        const sample_window window = side.output().window().until(until).since(from);
        return detect_behind_spurs(window, branch, d_spurs).has_value();
    };
    // With frames in both branches there, the other side holds another link.
    const bool has_h = has_frames(*d_chosen.other, 0);
    if (has_h == has_frames(*d_chosen.other, 1))
        return false;
    const int branch = has_h ? 0 : 1;
    if (has_frames(d_chosen.main, branch))
        return false;
    d_chosen.main.swap_branch(branch, *d_chosen.other);
    return true;
}

void band::stop_searching() {
    d_search.reset();
    d_candidate.reset();
}

void band::settle() {
    stop_searching();
    d_chosen.other.reset();
}

} // namespace gr::pmod3d
