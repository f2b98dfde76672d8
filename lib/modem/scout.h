// Works out why frames do not arrive, from the latest samples.
//
// It looks for spurs, and for frames in each branch alone, which shows swapped I and Q and suggests
// lags. Whatever could harm a sound signal is tried on a frame first, and is proposed only if it
// helps.
#pragma once

#include "input/corrector.h"
#include "modem/frame_decoder.h"
#include "sync/frame_detection.h"

namespace gr::pmod3d {

struct failed_frame {
    int64_t start;
    double snr_db;
};

/// Trying lags is costly. Frames of one length are in step at any lag of a whole number of them.
enum class lag_search : uint8_t { never, if_out_of_step, always };

struct trouble {
    /// The tuned stream as far back as it is kept, and what is now made of its latest samples.
    sample_window input, corrected;
    corrections current;
    /// The samples before the first are explained, and those before the second were looked at.
    int64_t unexplained_from, unseen_from;
    /// The latest since the last look.
    std::optional<failed_frame> failure;
    /// Whether the finder has a frame in hand.
    bool awaits_frame;
    lag_search lags;
};

class scout {
public:
    /// `longest_lag` is in samples at two a symbol.
    scout(int64_t longest_lag, std::vector<constellation::sptr> constellations);

    std::optional<corrections> look(const trouble& seen);
    /// For the samples between two frames, as they came and as they were corrected.
    std::optional<corrections> look_at_gap(const sample_window& input,
                                           const sample_window& corrected, corrections current);
    /// Whether the frame at `start`, with which `input` ends, passes now, and fares clearly worse
    /// as `wanted`.
    bool spoils(const corrections& wanted, const corrections& current, const sample_window& input,
                int64_t start);

private:
    using detections = std::array<std::vector<detection>, branches>;

    struct trial {
        bool has_header = false, crc_ok = false;
        /// Only of a whole frame.
        std::optional<double> snr_db;
    };

    /// The input from `first` on. Valid until the next call.
    sample_window without_spurs(const corrections& wanted, const sample_window& input,
                                int64_t first);
    bool renew_spurs(const sample_window& input, const sample_window& corrected,
                     corrections& wanted);
    /// On the first frame from about `start` on.
    trial try_out(const corrections& wanted, const sample_window& input, int64_t start,
                  bool has_ended = false);
    /// Whether the frame that failed does clearly better this way.
    bool helps(const trouble& seen, const corrections& wanted);
    std::optional<corrections> align_closely(const trouble& seen, const corrections& wanted,
                                             const detections& frames);
    std::optional<corrections> find_lag(const trouble& seen, const corrections& with_spurs,
                                        const corrections& with_sure_spurs, size_t anchors);

    int64_t d_longest_lag;
    spur_search d_spurs;
    sample_buffer d_cleaned;
    frame_finder d_finder;
    frame_decoder d_decoder;
};

} // namespace gr::pmod3d
