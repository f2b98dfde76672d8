// Advises the fastest format for the channel of the latest frame.
//
// A format fits if the channel's rating lies a margin above its threshold. Part of the margin is
// caution, which rises with each advised frame that fails and falls with each that passes, in the
// ratio that makes the loss settle at its target. A run of failures is an outage or a rating that
// is far out, so it adds a penalty, which acts at once and is lifted when the link has long been
// well.
#pragma once

#include "modem/channel_rating.h"
#include "modem/received_frame.h"

#include <deque>
#include <optional>

namespace gr::pmod3d {

inline constexpr double usual_target_loss = 0.01;

/// Throws std::invalid_argument unless it lies from 1e-6 to 0.5.
double checked_target_loss(double share);

class rate_control {
public:
    explicit rate_control(bool cascade);

    void set_target_loss(double share) { d_target_loss = checked_target_loss(share); }

    /// Frames come in the order in which they were sent.
    frame_format choose_feedback(const received_frame& frame);
    /// In place of advise(), where nobody would read the advice.
    void learn_from(const received_frame& frame);
    /// The frames so far stand.
    void settle() { d_settled = d_margin; }
    /// The frames since settle() will come again, so the margin forgets what they taught it.
    void withdraw() { d_margin = d_settled; }

private:
    struct feedback {
        frame_format format;
        /// Of the rating over the threshold.
        double surplus_db;
        /// If not, nothing did, and a failure is not the margin's fault.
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
    /// The latest advice, newest first: the transmitter follows it some frames later.
    std::deque<feedback> d_recent;
};

} // namespace gr::pmod3d
