// What is wrong with a reception, in sentences. The commands print them, and the blocks log them.
// Any thread may ask while another adds to it.
#pragma once

#include "diagnosis/channel_clocks.h"
#include "diagnosis/failures.h"
#include "diagnosis/signal_survey.h"
#include "modem/found_frame.h"
#include "modem/frame_counts.h"

#include <mutex>

namespace gr::pmod3d {

/// Which frames a receiver is for.
enum class reader_kind : uint8_t { packets, symbols, patterns };

class diagnosis {
public:
    /// Without `offset_hz`, the receiver searches the whole band.
    diagnosis(reader_kind reader, double symbol_rate, double sample_rate,
              std::optional<double> offset_hz);

    void note_samples(dual_view samples, size_t count);
    /// `lag` is the delay between the channels that was undone in it.
    void note_frame(const found_frame& found, const frame_verdict& verdict, int64_t lag);
    void note_failure(const received_frame& frame);
    /// A problem that a decoder has met. It is kept once.
    void note(const std::string& sentence);

    /// Those that hold from the first frame that shows them. This is quick.
    problem_list certain_problems(const frame_counts& counts,
                                  const input_corrections& corrected) const;
    /// With those that are measured, and that more samples may prove wrong.
    problem_list problems(const frame_counts& counts, const input_corrections& corrected) const;
    /// The problems since the last call, so that one which begins or ends is noticed. The first
    /// call gives none. Only the thread that adds to the diagnosis may call it.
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
    /// The mean of the latest frames.
    std::optional<double> d_spread_db;

    /// Of the time since the last review, and the counts at that review.
    std::unique_ptr<diagnosis> d_latest;
    frame_counts d_reviewed;
};

} // namespace gr::pmod3d
