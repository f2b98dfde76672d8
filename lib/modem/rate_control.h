// Advises the fastest format for the channel of the latest frame.
//
// A format fits if the channel's rating lies a margin above its threshold. The margin rises with
// each advised frame that fails and falls with each that passes, in the ratio that makes the loss
// settle at its target, whatever the ratings leave out.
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

    /// Frames come in the order in which they were sent. The packing stays that of the frame.
    frame_format advise(const received_frame& frame);

private:
    struct advice {
        frame_format format;
        /// Of the rating over the threshold.
        double surplus_db;
    };

    void learn_from(const received_frame& frame);
    advice choose(const frame_format& current);
    double margin_db() const;

    channel_rating d_rating;
    double d_target_loss = usual_target_loss;
    /// The part of the margin that the CRCs set.
    double d_caution_db;
    int d_failures_in_a_row = 0;
    /// The latest advice that fitted, newest first: the transmitter follows it some frames later.
    std::deque<advice> d_recent;
};

} // namespace gr::pmod3d
