// A frame whose header was read: where it lies, its samples, and what its decoder says of it.
// Indices count the stream's samples at two per symbol.
#pragma once

#include "frame/frame_format.h"
#include "input/corrections.h"
#include "input/sample_buffer.h"
#include "sync/acquisition.h"

namespace gr::pmod3d {

struct frame_place {
    /// Whether a frame was really there is judged in blocks this long.
    static constexpr size_t block_symbols = 64;

    frame_format format;
    frame_lock lock;
    /// Of the samples that it needs.
    int64_t end;
    /// The one that the stream is known to have.
    double clock_error = 0;
    pulse_shape pulse{};

    /// Where the search for the next frame begins if this one is whole.
    int64_t last_block() const;
    /// Whether the tuner should follow the carrier. A header is found up to 0.31 symbol rates away.
    bool is_far_off() const { return std::abs(lock.frequency) > 0.15 * 2 * pi; }
};

/// All that is needed to decode a frame.
struct found_frame {
    frame_format format;
    frame_lock lock;
    sample_window window;
    sample_hold hold;
    pulse_shape pulse;
    /// What was taken out before: the frequency tuned to, and the sender's skew in symbols.
    double tuned_hz = 0, sender_skew = 0;
    /// As the stream's corrections have them.
    double clock_error = 0, drift = 0;
    bool has_blanks = false;
};

using shared_frame = std::shared_ptr<const found_frame>;

/// How many more samples than usual a frame needs at each end.
int64_t skew_margin(bool removes_sender_skew);

/// For a frame that lies in the buffer's window.
found_frame cut_out(const frame_place& place, const sample_buffer& buffer,
                    const corrections& in_use);

enum class frame_status : uint8_t {
    passed,
    failed,
    /// It has no CRC, and shows no fault, though one may have lowered its SNR.
    unverified,
};

inline frame_status status_by_crc(bool crc_ok) {
    return crc_ok ? frame_status::passed : frame_status::failed;
}

struct frame_verdict {
    frame_status status;
    double snr_db;
    /// The sample up to which the frame was surely there.
    int64_t present_until;
    /// What the known symbols alone show of the channel, as 5 log10 det(I + G / 2), where G is the
    /// Gram matrix of the whitened channel. It rises by 1 dB with each dB of a high SNR.
    double information_db = 0;
    /// The SNR of the best polarization over that of the worst.
    double spread_db = 0;
    /// The carrier was hard to follow, perhaps because of a fault.
    bool is_degraded = false;
    /// Much of it was blanked, or its pilots fit clearly worse than its training, even along the
    /// best carrier that was found.
    bool is_damaged = false;

    bool is_one_sided() const { return spread_db > 10; }
    bool has_failed() const { return status == frame_status::failed; }
};

} // namespace gr::pmod3d
