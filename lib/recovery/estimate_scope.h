// What an estimate of impairments is asked to explain.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

namespace gr::pmod3d {

/// One that has failed, or that has no CRC to fail.
struct suspect_frame {
    int64_t start;
    double snr_db;
    /// Whether the samples end with it, so that a trial must not wait for more.
    bool is_last = false;
    size_t symbols = 0;
};

/// Trying inter-channel delays is costly. But frames of one length seem aligned at any delay of a
/// whole number of them.
enum class delay_search : uint8_t { never, if_misaligned, always };

struct estimate_scope {
    /// The samples before the first are explained, and those before the second had an estimate.
    int64_t unexplained_from, unseen_from;
    /// The latest since the last estimate.
    std::optional<suspect_frame> failure;
    /// Whether the frame synchronizer has a frame in hand.
    bool awaits_frame;
    delay_search delays;
    /// That of the input before the tuner, unless its pulses are blanked already.
    double pulse_share = 0;
};

} // namespace gr::pmod3d
