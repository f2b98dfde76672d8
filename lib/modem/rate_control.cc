#include "modem/rate_control.h"

#include "modem/thresholds.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

constexpr double first_outer_loop_db = 0.8, most_outer_loop_db = 10, most_penalty_db = 40;
constexpr double failure_step_db = 0.25;
/// The approximate packet loss at a MODCOD's threshold, and the extra SNR that divides the loss by
/// ten.
constexpr double loss_at_threshold = 0.003, decade_db = 0.25;
/// Consecutive failures count as a run if there are at least shortest_run of them, and if their
/// probability at the target loss is at most chance_of_run.
constexpr int shortest_run = 3;
constexpr double chance_of_run = 1e-4;
constexpr int passes_to_lift_penalty = 100;
constexpr size_t remembered_feedback = 32;
/// The whitened channel's energy is capped at this value, which no real signal exceeds.
constexpr double greatest_energy = 1e12;

} // namespace

rate_control::rate_control(bool cascade)
    : d_rating(cascade), d_margin{first_outer_loop_db}, d_settled(d_margin) {}

double checked_target_loss(double share) {
    if (!(share >= 1e-6 && share <= 0.5))
        throw std::invalid_argument("target_loss must lie from 1e-06 to 0.5, not " + show(share));
    return share;
}

double rate_control::margin_db() const {
    return d_margin.outer_loop_db + d_margin.penalty_db +
           decade_db * std::log10(loss_at_threshold / d_target_loss);
}

frame_format rate_control::choose_feedback(const received_frame& frame) {
    const matrix2& channel = frame.metrics.latest_whitened;
    const double size = energy(channel);
    if (!std::isfinite(size))
        return frame.format;
    d_rating.set_channel(
        scaled(channel, std::sqrt(greatest_energy / std::max(size, greatest_energy))));
    learn_from(frame);

    feedback best = choose(frame.format);
    best.fits = best.surplus_db >= margin_db();
    // If no MODCOD fits, the one that has just worked is better than a guess.
    const bool is_as_robust = frame.format.information() <= best.format.information();
    if (!best.fits && frame.crc_ok && (is_as_robust || best.surplus_db < 0))
        best.format = frame.format;
    d_recent.push_front(best);
    if (d_recent.size() > remembered_feedback)
        d_recent.pop_back();
    return best.format;
}

void rate_control::learn_from(const received_frame& frame) {
    const auto requested =
        std::find_if(d_recent.begin(), d_recent.end(),
                     [&](const feedback& each) { return each.format.is_coded_like(frame.format); });
    if (requested == d_recent.end())
        return;

    if (frame.crc_ok)
        note_pass();
    else if (requested->fits && d_recent.front().fits)
        note_failure(*requested, requested == d_recent.begin());
}

void rate_control::note_pass() {
    d_margin.failures_in_a_row = 0;
    const double step_db = failure_step_db * d_target_loss / (1 - d_target_loss);
    d_margin.outer_loop_db = std::max(d_margin.outer_loop_db - step_db, 0.0);
    if (d_margin.penalty_db > 0 && ++d_margin.passes_since_penalty >= passes_to_lift_penalty)
        d_margin.penalty_db = 0;
}

void rate_control::note_failure(const feedback& followed, bool still_stands) {
    ++d_margin.failures_in_a_row;
    if (d_margin.failures_in_a_row < shortest_run ||
        std::pow(d_target_loss, d_margin.failures_in_a_row) > chance_of_run) {
        d_margin.outer_loop_db =
            std::min(d_margin.outer_loop_db + failure_step_db, most_outer_loop_db);
        return;
    }
    // If the failed MODCOD is still the latest feedback, the margin is raised past its whole
    // surplus, so that it is not requested again. The longer the run, the further past it the
    // margin goes.
    const double to_spare_db = still_stands ? std::max(followed.surplus_db - margin_db(), 0.0) : 0;
    const double beyond_db =
        still_stands ? failure_step_db * d_margin.failures_in_a_row : failure_step_db;
    d_margin.penalty_db = std::min(d_margin.penalty_db + to_spare_db + beyond_db, most_penalty_db);
    d_margin.passes_since_penalty = 0;
}

/// Returns the fastest MODCOD that fits. If none fits, it returns the one that comes nearest.
rate_control::feedback rate_control::choose(const frame_format& current) {
    const double log_length = std::log(double(current.length));
    const double margin = margin_db();
    const std::vector<rated_modcod>& ladder = ladder_from(current);
    const auto rate = [&](const rated_modcod& each) {
        const double rating_db = d_rating.equivalent_snr_db(each.format());
        return feedback{each.format(), rating_db - each.threshold_db(log_length)};
    };

    std::optional<feedback> best;
    for (const rated_modcod& each : ladder) {
        const bool has_fit = best && best->surplus_db >= margin;
        if (has_fit && each.format().information() < best->format.information())
            break;
        const bool is_in_reach = d_rating.snr_db() >= each.threshold_db(log_length) + margin;
        if (!is_in_reach && &each != &ladder.back())
            continue;
        const feedback candidate = rate(each);
        if (!best || candidate.surplus_db > best->surplus_db)
            best = candidate;
    }
    return best.value_or(feedback{current, 0});
}

} // namespace gr::pmod3d
