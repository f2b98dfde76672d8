// The Es/N0 that each format needs to lose under 1% of its packets, when H is unitary.
#pragma once

#include "frame/frame_format.h"

namespace gr::pmod3d {

class rated_modcod {
public:
    struct point {
        double log_length, snr_db;
    };

    /// The points go from the shortest packet to the longest.
    rated_modcod(const frame_format& format, std::vector<point> points)
        : d_format(format), d_points(std::move(points)) {}

    const frame_format& format() const { return d_format; }
    /// `log_length` is the logarithm of the packet's bytes.
    double threshold_db(double log_length) const;

private:
    frame_format d_format;
    std::vector<point> d_points;
};

/// What rate control chooses among, fastest first. The packing stays, unless it is the uncoded one
/// that a choice by SNR gives. The packings of version 1 keep to its formats, which any transmitter
/// can send.
const std::vector<rated_modcod>& ladder_from(const frame_format& current);

/// That of a rated format, and otherwise that of the next slower one, which is a lower bound.
double least_threshold_db(const frame_format& format, size_t length);

/// The fastest format for packets of this length, or the most robust if none works at this SNR.
frame_format fastest_modcod(double snr_db, size_t length);

/// Throws std::invalid_argument, which names the least SNR, if no format works at this one.
void require_usable_snr(double snr_db, size_t length);
/// The same, if none works at any length.
void require_usable_snr(double snr_db);

} // namespace gr::pmod3d
