// Chooses the ACM feedback: the fastest MODCOD for the channel of the latest frame.
//
// A MODCOD fits if the channel's rating exceeds its threshold by a margin. Besides a fixed term for
// the target loss, the margin has two parts:
//
// - The outer-loop margin rises when a frame in a requested MODCOD fails, and falls when one
//   passes. The ratio of the two steps makes the packet loss settle at its target.
// - A run of failures means an outage or a rating that is far off, so it adds a penalty. The
//   penalty acts at once, and is lifted after 100 good frames.
#pragma once

#include "modem/channel_rating.h"
#include "modem/received_frame.h"

#include <deque>
#include <optional>

namespace gr::pmod3d {

inline constexpr double usual_target_loss = 0.01;

/// Returns `share`, or throws std::invalid_argument unless it lies from 1e-6 to 0.5.
double checked_target_loss(double share);

class rate_control {
public:
    explicit rate_control(bool cascade);

    void set_target_loss(double share) { d_target_loss = checked_target_loss(share); }

    /// Returns the MODCOD to request after this frame. Frames must be given in the order in which
    /// they were sent.
    frame_format choose_feedback(const received_frame& frame);
    /// Only updates the margin. Call it instead of choose_feedback() if nothing reads the feedback.
    void learn_from(const received_frame& frame);
    /// Marks the frames so far as final, so that withdraw() keeps their effect on the margin.
    void settle() { d_settled = d_margin; }
    /// Restores the margin of the last settle(), because the frames since then will come again.
    void withdraw() { d_margin = d_settled; }

private:
    struct feedback {
        frame_format format;
        /// The channel's rating minus the MODCOD's threshold.
        double surplus_db;
        /// Whether the surplus reaches the margin. If not, no MODCOD fitted, and a failure is no
        /// reason to raise the margin.
        bool fits = false;
    };

    struct margin {
        double outer_loop_db, penalty_db = 0;
        int failures_in_a_row = 0, passes_since_penalty = 0;
    };

    void note_pass();
    void note_failure(const feedback& followed, bool still_stands);
    feedback choose(const frame_format& current);
    double margin_db() const;

    channel_rating d_rating;
    double d_target_loss = usual_target_loss;
    margin d_margin, d_settled;
    /// The recent feedback, newest first. It is kept because the transmitter follows feedback only
    /// some frames later.
    std::deque<feedback> d_recent;
};

} // namespace gr::pmod3d
