#include "recovery/trial.h"

namespace gr::pmod3d {
namespace {

/// Thresholds on the mean change of information_db per frame. Both sides of a trial see the same
/// noise, so even a gain as small as least_gain_db is significant. A harmless change may still lose
/// up to least_loss_db.
constexpr double least_gain_db = 0.15, least_loss_db = 0.5;
/// In samples. span_samples is the length of each span in which frames are decoded. run_up is the
/// time before a span in which the spur cancellers converge. `chunk` is the step by which more
/// samples are computed when a frame needs them.
constexpr int64_t span_samples = 4096, run_up = 1024, chunk = 4096;
/// Different corrections may lengthen a frame by end_slack samples, plus one sample in every
/// samples_per_slip.
constexpr int64_t end_slack = 128, samples_per_slip = 128;

} // namespace

frame_verdict frame_judge::decode(const found_frame& found, bool is_hurried) {
    decoder_settings settings;
    settings.wants_metrics = false;
    settings.is_hurried = is_hurried;
    return found.format.segment ? d_symbols.decode(found, settings).verdict
                                : d_packets.decode(found, settings).verdict;
}

carrier_path frame_judge::carrier_left_in(const found_frame& found, bool has_passed) {
    if (!found.format.segment && !has_passed) {
        d_packets.recover(found, true);
        return d_packets.recovery().carrier_left(false);
    }
    const bool is_known = glance_at(found).status == frame_status::passed;
    return (found.format.segment ? d_symbols.recovery() : d_packets.recovery())
        .carrier_left(is_known);
}

trial::trial(const front_end& source, wanted_frames wanted)
    : d_source(source), d_synchronizer(std::move(wanted)) {}

void trial::begin(const examination& asked) {
    d_asked = asked;
    d_known.clear();
}

/// Returns the spans for a proposal that names no frame: at the start of the samples that were not
/// examined yet, around the suspect frame, and at the end of the samples. Overlapping spans are
/// merged, and none begins before `earliest`.
std::vector<trial::span> trial::usual_spans(int64_t earliest) const {
    const int64_t suspect = d_asked.suspect ? d_asked.suspect->start() : d_asked.until;
    std::vector<int64_t> firsts{d_asked.unseen_from - time_limits::overlap,
                                suspect - span_samples / 2};
    if (!d_asked.suspect || d_asked.until > d_asked.suspect->place.end)
        firsts.push_back(d_asked.until - span_samples);
    std::sort(firsts.begin(), firsts.end());

    std::vector<span> spans;
    for (int64_t first : firsts) {
        first = std::max({first, d_asked.unexplained_from, earliest});
        if (spans.empty() || first > spans.back().second)
            spans.emplace_back(first, first);
        spans.back().second = first + span_samples;
    }
    return spans;
}

ranking trial::rank(const proposal& tried, const corrections& rival,
                    const corrections& found_with) {
    const int64_t earliest = std::max(d_source.earliest(tried.wanted), d_source.earliest(rival));
    const auto score_of = [&](const corrections& wanted) {
        score total;
        if (!tried.frame) {
            for (const span& starts : usual_spans(earliest))
                add_score(wanted, starts, total);
            return total;
        }
        const auto [found_at, branch] = *tried.frame;
        const int64_t start = found_at - found_with.delay(branch) + wanted.delay(branch);
        const int64_t last = start + 2 * branch_frames::pairing_reach;
        total.is_open = last + time_limits::shortest_gap > d_asked.until;
        if (start >= earliest)
            add_score(wanted, {start, last}, total);
        return total;
    };
    const score ours = score_of(tried.wanted), theirs = score_of(rival);
    // Only packets with two strong eigenmodes count here. In one eigenmode alone, an adjacent frame
    // may pass in the place of a damaged one.
    if (tried.needs_packet && ours.two_sided <= theirs.two_sided)
        return ranking::equal;
    if (ours.packets != theirs.packets)
        return ours.packets > theirs.packets ? ranking::better : ranking::worse;
    if (ours.is_open != theirs.is_open && ours.frames != theirs.frames)
        return ranking::equal;
    const double gain_db =
        (ours.information_db - theirs.information_db) / std::max({ours.frames, theirs.frames, 1});
    if (gain_db > least_gain_db)
        return ranking::better;
    return gain_db > -least_loss_db ? ranking::equal : ranking::worse;
}

void trial::add_score(const corrections& wanted, const span& starts, score& total) {
    auto known = std::find_if(d_known.begin(), d_known.end(), [&](const known_score& each) {
        return each.starts == starts && each.wanted == wanted;
    });
    if (known == d_known.end())
        known = d_known.insert(known, {wanted, starts, decode(wanted, starts)});
    total.is_open |= known->result.is_open;
    total.frames += known->result.frames;
    total.packets += known->result.packets;
    total.two_sided += known->result.two_sided;
    total.information_db += known->result.information_db;
}

trial::score trial::decode(const corrections& wanted, const span& starts) {
    const auto [first, last] = starts;
    const int64_t until = d_asked.until;
    replay again(d_source, wanted, first - run_up, until);
    d_synchronizer.restart(first - frame_synchronizer::early_start, wanted);
    score total;
    for (int64_t end = std::min(last + time_limits::overlap, until);;) {
        const sample_buffer& samples = again.output(end);
        const sample_window window = samples.window().until(end);
        d_synchronizer.skip_to(window.begin + sample_buffer::lead_in / 2);
        const std::optional<frame_place> place = d_synchronizer.next(window, end == until);
        if (!place) {
            if (end == until || !d_synchronizer.awaits_frame() ||
                d_synchronizer.last_header() >= last)
                return total;
            end = std::min(end + chunk, until);
            continue;
        }
        const auto start = int64_t(place->lock.start);
        if (start >= last)
            return total;
        // A frame that is still arriving cannot be scored yet.
        if (place->end > until + end_slack + (place->end - start) / samples_per_slip) {
            total.is_open = true;
            if (!d_asked.is_last)
                continue;
        }
        frame_place whole = *place;
        whole.end = std::min(whole.end, until);
        const frame_verdict verdict = d_judge.decode(cut_out(whole, samples, wanted));
        ++total.frames;
        total.packets += verdict.has_failed() ? 0 : 1;
        total.two_sided += verdict.has_failed() || verdict.is_one_sided() ? 0 : 1;
        total.information_db += verdict.information_db;
        d_synchronizer.skip_to(verdict.present_until);
    }
}

} // namespace gr::pmod3d
