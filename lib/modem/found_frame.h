// Describes a frame whose header has been read: its position, its samples, and its decoder's
// verdict. Sample indices count the stream at two samples per symbol.
#pragma once

#include "frame/frame_format.h"
#include "input/corrections.h"
#include "input/sample_buffer.h"
#include "sync/acquisition.h"

namespace gr::pmod3d {

struct frame_place {
    /// Whether the signal was really present is judged in blocks of this many symbols.
    static constexpr size_t block_symbols = 64;

    frame_format format;
    frame_lock lock;
    /// The index one past the last sample that the frame needs.
    int64_t end;
    /// The relative sample clock error that the stream is known to have.
    double clock_error = 0;
    pulse_shape pulse{};

    /// Returns the first sample of the frame's last block. If the frame is complete, the search for
    /// the next frame resumes there.
    int64_t last_block() const;
    /// Whether the carrier offset is so large that the tuner should follow it. A header can be
    /// found at offsets of up to 0.31 times the symbol rate.
    bool is_far_off() const { return std::abs(lock.frequency) > 0.15 * 2 * pi; }
};

/// Everything that is needed to decode a frame.
struct found_frame {
    frame_format format;
    frame_lock lock;
    sample_window window;
    sample_hold hold;
    pulse_shape pulse;
    /// What has already been compensated: the tuner's frequency in Hz, and the sender's skew in
    /// symbols.
    double tuned_hz = 0, sender_skew = 0;
    /// The relative clock error and the carrier drift (radians per symbol squared), from the
    /// stream's corrections.
    double clock_error = 0, drift = 0;
    bool has_blanks = false;
};

using shared_frame = std::shared_ptr<const found_frame>;

/// Returns the number of extra samples that a frame needs at each end for removing the sender's
/// skew.
int64_t skew_margin(bool removes_sender_skew);

/// Collects a frame's samples, which must lie in the buffer's window. If the corrections call for
/// it, the sender's skew is removed from a copy of the samples.
found_frame cut_out(const frame_place& place, const sample_buffer& buffer,
                    const corrections& in_use);

enum class frame_status : uint8_t {
    passed,
    failed,
    /// The frame has no CRC and shows no failure, though an impairment may have lowered its SNR.
    unverified,
};

inline frame_status status_by_crc(bool crc_ok) {
    return crc_ok ? frame_status::passed : frame_status::failed;
}

struct frame_verdict {
    frame_status status;
    double snr_db;
    /// The sample up to which the frame's signal was certainly present.
    int64_t present_until;
    /// The channel's quality, measured on the known symbols alone. It is 5 log10 det(I + G / 2),
    /// where G is the Gram matrix of the whitened channel. At high SNR, it rises by 1 dB per dB of
    /// SNR.
    double information_db = 0;
    /// The ratio of the SNRs of the channel's two eigenmodes, in dB.
    double spread_db = 0;
    /// The carrier was hard to track, perhaps because of an impairment.
    bool is_degraded = false;
    /// Much of the frame was blanked, or its pilots fit significantly worse than its training, even
    /// on the best carrier path that was found.
    bool is_damaged = false;

    bool is_one_sided() const { return spread_db > 10; }
    bool has_failed() const { return status == frame_status::failed; }
};

} // namespace gr::pmod3d
