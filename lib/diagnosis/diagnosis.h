// Describes in plain sentences what is wrong with a reception. The commands print the sentences,
// and the blocks log them. Any thread may query a diagnosis while another thread adds to it.
#pragma once

#include "diagnosis/channel_clocks.h"
#include "diagnosis/failures.h"
#include "diagnosis/signal_survey.h"
#include "modem/found_frame.h"
#include "modem/frame_counts.h"

#include <mutex>

namespace gr::pmod3d {

/// The kind of frames that a receiver is meant to read.
enum class reader_kind : uint8_t { packets, symbols, patterns };

class diagnosis {
public:
    /// The rates and the offset are in Hz. An empty `offset_hz` means that the receiver searches
    /// the whole band.
    diagnosis(reader_kind reader, double symbol_rate, double sample_rate,
              std::optional<double> offset_hz);

    void note_samples(dual_view samples, size_t count);
    /// `lag` is the inter-channel delay that was corrected in this frame, in samples at two per
    /// symbol.
    void note_frame(const found_frame& found, const frame_verdict& verdict, int64_t lag);
    void note_failure(const received_frame& frame);
    /// Records a problem that a decoder has met. Empty and repeated sentences are ignored.
    void note(const std::string& sentence);

    /// Returns the problems that a single frame proves. This call is cheap.
    problem_list certain_problems(const frame_counts& counts,
                                  const input_corrections& corrected) const;
    /// Returns the certain problems and also the estimated ones, which more samples may disprove.
    problem_list problems(const frame_counts& counts, const input_corrections& corrected) const;
    /// Returns the problems of the period since the previous call, so that the caller notices when
    /// one begins or ends. The first call returns none. Only the thread that adds to the diagnosis
    /// may call it.
    problem_list review(const frame_counts& counts, const input_corrections& corrected);

private:
    problem_list why_nothing_decodes(const frame_counts& counts,
                                     const input_corrections& corrected) const;
    problem_list mismatches() const;
    problem furthest_stage(const frame_counts& counts) const;

    reader_kind d_reader;
    double d_symbol_rate, d_sample_rate;
    std::optional<double> d_offset_hz;

    mutable std::mutex d_mutex;
    mutable signal_survey d_survey;
    failure_tally d_failures;
    channel_clocks d_clocks;
    problem_list d_noted;
    bool d_is_decoding = false;
    double d_roll_off = 0;
    /// The moving average, over the latest frames, of the SNR difference between the best and the
    /// worst polarization.
    std::optional<double> d_spread_db;

    /// A separate diagnosis of the period since the last review(), and the frame counts at that
    /// review.
    std::unique_ptr<diagnosis> d_latest;
    frame_counts d_reviewed;
};

} // namespace gr::pmod3d
