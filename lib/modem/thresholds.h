// The Es/N0 that each MODCOD needs to lose under 1% of its packets when H is unitary, and the
// choice of a MODCOD by SNR.
#pragma once

#include "frame/frame_format.h"

namespace gr::pmod3d {

class rated_modcod {
public:
    struct point {
        double log_length, snr_db;
    };

    /// `points` must be ordered from the shortest packet to the longest.
    rated_modcod(const frame_format& format, std::vector<point> points)
        : d_format(format), d_points(std::move(points)) {}

    const frame_format& format() const { return d_format; }
    /// Returns the interpolated threshold. `log_length` is the natural logarithm of the packet's
    /// length in bytes.
    double threshold_db(double log_length) const;

private:
    frame_format d_format;
    std::vector<point> d_points;
};

/// Returns the MODCODs among which rate control chooses, fastest first. They have the packing of
/// `current`. The exception is the uncoded MODCOD that a choice by SNR can give, which leads to the
/// coded packings. The packings of frame version 1 stay with that version's MODCODs, which any
/// transmitter can send.
const std::vector<rated_modcod>& ladder_from(const frame_format& current);

/// Returns the format's threshold for packets of `length` bytes. For a format that is not in the
/// tables, it returns the threshold of the next slower MODCOD, which is a lower bound.
double least_threshold_db(const frame_format& format, size_t length);

/// Returns the fastest MODCOD for packets of `length` bytes, or the most robust one if none works
/// at this SNR.
frame_format fastest_modcod(double snr_db, size_t length);

/// Throws std::invalid_argument if no MODCOD works at this SNR. The message gives the lowest usable
/// SNR.
void require_usable_snr(double snr_db, size_t length);
/// Like the overload above, but throws only if no MODCOD works at any packet length.
void require_usable_snr(double snr_db);

} // namespace gr::pmod3d
