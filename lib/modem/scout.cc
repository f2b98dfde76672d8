#include "modem/scout.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr size_t frames_to_detect = 4;
/// A frame may begin this many samples before a stretch that was looked at ends, and not be seen.
constexpr int64_t overlap = 1024;
/// Samples before a frame from which a trial runs, for the cancellers to settle.
constexpr int64_t run_up = 1024;
/// Enough to show a spur that hides frames, and few enough to cost little before each burst.
constexpr size_t gap_samples = 4096;
/// Branches that are this many samples apart are left to the equaliser.
constexpr double harmless_lag = 1.5;
/// Further apart, no header is read.
constexpr double close_lag = 32;
/// From this level, a spur can hide preambles.
constexpr double hiding_level = 0.3;
/// Taking out a line of the signal's own never gains this much.
constexpr double least_gain_db = 1;

bool has_strong_spur(const corrections& wanted) {
    const auto is_strong = [](const std::vector<spur>& spurs) {
        return !spurs.empty() && spurs.front().level > hiding_level;
    };
    return is_strong(wanted.spurs[0]) || is_strong(wanted.spurs[1]);
}

/// That of a frame which shows in both branches, within `reach` of this lag.
template <class Detections>
std::optional<double> lag_near(const Detections& frames, int64_t lag, double reach) {
    for (const detection& h : frames[0])
        for (const detection& v : frames[1])
            if (std::abs(v.lock.start - h.lock.start - double(lag)) < reach)
                return v.lock.start - h.lock.start;
    return std::nullopt;
}

struct pairing {
    int64_t lag;
    int late_branch;
    int64_t start;
};

/// The early branch's first frames must be among the other's later ones. The shortest lags first.
template <class Detections>
std::vector<pairing> pair_up(const Detections& frames, size_t anchors, int64_t longest_lag) {
    std::vector<pairing> pairs;
    for (size_t anchor = 0; anchor < anchors; ++anchor) {
        const auto earlier_pairs = std::ptrdiff_t(pairs.size());
        for (int early = 0; early < branches; ++early) {
            if (anchor >= frames[early].size())
                continue;
            for (const detection& late : frames[1 - early]) {
                const double gap = late.lock.start - frames[early][anchor].lock.start;
                if (gap > -harmless_lag && gap < double(longest_lag))
                    pairs.push_back({std::llround(early == 0 ? gap : -gap), 1 - early,
                                     int64_t(late.lock.start)});
            }
        }
        std::stable_sort(pairs.begin() + earlier_pairs, pairs.end(),
                         [](pairing a, pairing b) { return std::abs(a.lag) < std::abs(b.lag); });
    }
    return pairs;
}

} // namespace

scout::scout(int64_t longest_lag, std::vector<constellation::sptr> constellations)
    : d_longest_lag(longest_lag), d_finder(std::move(constellations)) {}

sample_window scout::without_spurs(const corrections& wanted, const sample_window& input,
                                   int64_t first) {
    if (!wanted.has_spurs() && first - sample_buffer::lead_in >= input.begin)
        return input.since(first - sample_buffer::lead_in);
    corrector cleaned({wanted.spurs}, input, std::max(first, input.begin), std::move(d_cleaned));
    cleaned.follow(input);
    d_cleaned = std::move(cleaned.output());
    return d_cleaned.window();
}

bool scout::renew_spurs(const sample_window& input, const sample_window& corrected,
                        corrections& wanted) {
    const sample_window left = corrected.last(spur_search::useful_samples);
    const sample_window latest = input.last(spur_search::useful_samples);
    bool are_new = false;
    for (int branch = 0; branch < branches; ++branch) {
        if (!d_spurs.has_line(left.samples.branch(branch), left.size()))
            continue;
        wanted.spurs[branch] = d_spurs.find(latest.samples.branch(branch), latest.size());
        are_new |= !wanted.spurs[branch].empty();
    }
    return are_new;
}

scout::trial scout::try_out(const corrections& wanted, const sample_window& input, int64_t start,
                            bool has_ended) {
    constexpr int64_t piece = 4096, slack = 32;
    corrector corrected(wanted, input, std::max(start - run_up, input.begin));
    d_finder.restart(std::max(start, input.begin) - slack, wanted.has_sender_skew);
    std::optional<frame_place> place;
    for (int64_t end = start + piece; !place && end < input.end + piece; end += piece) {
        corrected.follow(input.until(end));
        place = d_finder.next(corrected.output().window(), has_ended && end >= input.end);
        if (!place && !d_finder.awaits_frame())
            return {};
    }
    if (!place)
        return {true, false, {}};
    const found_frame found = d_finder.cut_out(*place, corrected.output());
    if (wanted.has_sender_skew && found.sender_skew == 0)
        return {true, false, {}};
    const received_frame frame = d_decoder.decode(found, {}).frame;
    return {true, frame.crc_ok, frame.metrics.snr_db};
}

bool scout::spoils(const corrections& wanted, const corrections& current,
                   const sample_window& input, int64_t start) {
    const trial now = try_out(current, input, start, true);
    if (!now.crc_ok)
        return false;
    const trial then = try_out(wanted, input, start, true);
    return !then.crc_ok || then.snr_db.value_or(0) + least_gain_db < now.snr_db;
}

bool scout::helps(const trouble& seen, const corrections& wanted) {
    const std::optional<double> snr_db = try_out(wanted, seen.input, seen.failure->start).snr_db;
    return snr_db > seen.failure->snr_db + least_gain_db;
}

/// A few symbols between the branches may arise at either end. Unless H and V mix, the cure for one
/// half helps with the other, so both are tried.
std::optional<corrections> scout::align_closely(const trouble& seen, const corrections& wanted,
                                                const detections& frames) {
    std::vector<corrections> choices;
    if (!wanted.has_sender_skew)
        choices.emplace_back(wanted).has_sender_skew = true;
    const std::optional<double> lag = lag_near(frames, wanted.lag, close_lag);
    if (lag && std::abs(*lag - double(wanted.lag)) > harmless_lag)
        choices.push_back({wanted.spurs, wanted.swapped, std::llround(*lag), false});

    std::optional<corrections> best;
    double best_db = seen.failure->snr_db + least_gain_db;
    for (const corrections& choice : choices) {
        const std::optional<double> snr_db =
            try_out(choice, seen.input, seen.failure->start).snr_db;
        if (snr_db && *snr_db > best_db) {
            best = choice;
            best_db = *snr_db;
        }
    }
    return best;
}

std::optional<corrections> scout::find_lag(const trouble& seen, const corrections& with_spurs,
                                           const corrections& with_sure_spurs, size_t anchors) {
    const int64_t first = seen.unexplained_from - std::abs(seen.current.lag);
    const sample_window window = without_spurs(with_spurs, seen.input, first);
    const detections frames{detect_frames(window, 0, SIZE_MAX), detect_frames(window, 1, SIZE_MAX)};
    for (const pairing& pair : pair_up(frames, anchors, d_longest_lag)) {
        const auto at_this_lag = [&](corrections wanted) {
            wanted.lag = pair.lag;
            return wanted;
        };
        const bool is_new = double(std::abs(pair.lag - seen.current.lag)) > harmless_lag;
        if (!is_new || !try_out(at_this_lag({{}, with_spurs.swapped}), window, pair.start).crc_ok)
            continue;
        // Packets that are much alike pass at a wrong lag too.
        const corrections as_now{{}, with_spurs.swapped, seen.current.lag};
        if (try_out(as_now, window, pair.start + as_now.delay(pair.late_branch)).crc_ok)
            return std::nullopt;
        const corrections plainer = at_this_lag(with_sure_spurs);
        return try_out(plainer, seen.input, pair.start).crc_ok ? plainer : at_this_lag(with_spurs);
    }
    return std::nullopt;
}

std::optional<corrections> scout::look_at_gap(const sample_window& input,
                                              const sample_window& corrected, corrections current) {
    if (!renew_spurs(input.last(gap_samples), corrected.last(gap_samples), current) ||
        !has_strong_spur(current))
        return std::nullopt;
    const sample_window cleaned = without_spurs(current, input, input.begin);
    for (int branch = 0; branch < branches; ++branch)
        if (!detect_frames(cleaned, branch, 1).empty())
            return current;
    return std::nullopt;
}

std::optional<corrections> scout::look(const trouble& seen) {
    corrections with_spurs = seen.current;
    // Frames that arrived may have lines of their own, which only a failed frame can rule out.
    const int64_t spurs_from = seen.failure ? seen.input.begin : seen.unexplained_from;
    const bool has_new_spurs =
        renew_spurs(seen.input.since(spurs_from), seen.corrected.since(spurs_from), with_spurs);
    const bool are_spurs_sure = has_new_spurs && has_strong_spur(with_spurs);
    corrections wanted = are_spurs_sure ? with_spurs : seen.current;

    const int64_t unseen_from = std::max(seen.unseen_from, seen.unexplained_from);
    const int64_t first =
        std::min(unseen_from, seen.failure ? seen.failure->start : INT64_MAX) - overlap;
    const bool is_cleaned_already = !has_new_spurs && seen.current.change_only_spurs() &&
                                    seen.corrected.begin <= first - sample_buffer::lead_in;
    const sample_window cleaned = is_cleaned_already
                                      ? seen.corrected.since(first - sample_buffer::lead_in)
                                      : without_spurs(with_spurs, seen.input, first);
    detections frames;
    for (int branch = 0; branch < branches; ++branch) {
        frames[branch] = detect_frames(cleaned, branch, frames_to_detect);
        if (!frames[branch].empty())
            wanted.swapped[branch] = frames[branch].back().is_swapped;
    }
    if (wanted.swapped != seen.current.swapped)
        return wanted;
    if (has_new_spurs &&
        (seen.failure ? helps(seen, with_spurs) : are_spurs_sure && !seen.awaits_frame))
        return with_spurs;

    if (seen.failure)
        if (std::optional<corrections> aligned = align_closely(seen, wanted, frames))
            return aligned;

    if (seen.lags == lag_search::never || (frames[0].empty() && frames[1].empty()))
        return std::nullopt;
    // The very first frame may be damaged, or missed in the other branch.
    constexpr size_t anchors_out_of_step = 3;
    if (!lag_near(frames, wanted.lag, harmless_lag))
        return find_lag(seen, with_spurs, wanted, anchors_out_of_step);
    return seen.lags == lag_search::always ? find_lag(seen, with_spurs, wanted, 1) : std::nullopt;
}

} // namespace gr::pmod3d
