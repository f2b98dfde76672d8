#include "recovery/skew_estimator.h"

#include <cmath>

namespace gr::pmod3d {

std::optional<corrections> estimate_skew(const sample_window& input, const suspect_frame& failure,
                                         const corrections& others, const branch_frames& frames,
                                         trial_decoder& trials) {
    // In samples. With the branches further apart, no header is read.
    constexpr double longest_skew = 32;
    std::vector<corrections> choices;
    if (!others.has_sender_skew)
        choices.emplace_back(others).has_sender_skew = true;
    const std::optional<double> delay = frames.delay_near(others.lag, longest_skew);
    if (delay && std::abs(*delay - double(others.lag)) > harmless_delay) {
        corrections& aligned = choices.emplace_back(others);
        aligned.lag = std::llround(*delay);
        aligned.has_sender_skew = false;
    }

    std::optional<corrections> best;
    double best_db = failure.snr_db + least_gain_db;
    for (const corrections& choice : choices) {
        const std::optional<double> snr_db =
            trials.try_out(choice, input, failure.start, failure.is_last).snr_db;
        if (snr_db && *snr_db > best_db) {
            best = choice;
            best_db = *snr_db;
        }
    }
    return best;
}

} // namespace gr::pmod3d
