#include "diagnosis/diagnosis.h"

#include <utility>

namespace gr::pmod3d {
namespace {

constexpr double lost_polarization_db = 20;
/// The weight of each frame in the moving average of the spread. The averaging keeps a short fade
/// from counting as a lost polarization.
constexpr double frame_weight = 0.2;
/// The receiver corrects a relative clock error up to rate_tolerance, and a carrier offset up to
/// carrier_tolerance symbol rates.
constexpr double rate_tolerance = 0.0032, carrier_tolerance = 0.25;

} // namespace

diagnosis::diagnosis(reader_kind reader, double symbol_rate, double sample_rate,
                     std::optional<double> offset_hz)
    : d_reader(reader), d_symbol_rate(symbol_rate), d_sample_rate(sample_rate),
      d_offset_hz(offset_hz) {}

void diagnosis::note_samples(dual_view samples, size_t count) {
    if (d_latest)
        d_latest->note_samples(samples, count);
    const std::lock_guard lock(d_mutex);
    d_survey.add(samples, count, d_is_decoding);
}

void diagnosis::note_frame(const found_frame& found, const frame_verdict& verdict, int64_t lag) {
    if (d_latest)
        d_latest->note_frame(found, verdict, lag);
    const std::lock_guard lock(d_mutex);
    d_roll_off = found.pulse.roll_off();
    const double before = d_spread_db.value_or(verdict.spread_db);
    d_spread_db = before + frame_weight * (verdict.spread_db - before);
    if (verdict.has_failed())
        return;
    d_is_decoding = true;
    d_clocks.note(int64_t(found.lock.start), lag);
}

void diagnosis::note_failure(const received_frame& frame) {
    if (d_latest)
        d_latest->note_failure(frame);
    const std::lock_guard lock(d_mutex);
    d_failures.add(frame);
}

void diagnosis::note(const std::string& sentence) {
    const std::lock_guard lock(d_mutex);
    const auto is_same = [&](const problem& each) { return each.sentence == sentence; };
    if (!sentence.empty() && std::none_of(d_noted.begin(), d_noted.end(), is_same))
        d_noted.push_back(worded(sentence));
}

problem_list diagnosis::certain_problems(const frame_counts& counts,
                                         const input_corrections& corrected) const {
    const std::lock_guard lock(d_mutex);
    problem_list found = d_noted;
    for (const std::string& name : counts.headers.lacking)
        found.push_back(
            worded("frames use the sender's own constellation " + name +
                   ", whose points this receiver lacks: give them with `constellations`"));
    if (const auto others = double(counts.headers.other_payload); others > 0)
        found.push_back(worded(d_reader == reader_kind::symbols
                                   ? "%.0f frames carry packets or a test pattern: the receiver "
                                     "block reads those, and so does arrays.receive"
                                   : "%.0f frames carry a framer's symbols: the synchronizer block "
                                     "reads those, and so does arrays.synchronize",
                               others));
    const payload_counts& payloads = counts.payloads;
    if (d_reader == reader_kind::packets && payloads.patterns > 0)
        found.push_back(worded("%.0f frames are of a test pattern, which holds no data: pmod3d "
                               "measure reads it",
                               double(payloads.patterns)));
    if (corrected.sender_roll_off != 0)
        found.push_back(worded("the frames have a roll-off of about %g, and were read at %g, which "
                               "costs SNR: give the sender's with `roll_off`",
                               corrected.sender_roll_off, d_roll_off));
    if (payloads.skipped > 0)
        found.push_back(worded("%.0f frames were skipped, as this computer fell behind the radio: "
                               "try a lower rate. pmod3d bench says what it holds",
                               double(payloads.skipped)));
    return found;
}

problem_list diagnosis::problems(const frame_counts& counts,
                                 const input_corrections& corrected) const {
    problem_list found = certain_problems(counts, corrected);
    const std::lock_guard lock(d_mutex);
    const payload_counts& payloads = counts.payloads;
    const auto frames = double(payloads.passed + payloads.failed);
    const bool is_explained = d_is_decoding || payloads.skipped > 0 || payloads.patterns > 0 ||
                              counts.headers.other_payload > 0 || !counts.headers.lacking.empty();
    if (d_reader == reader_kind::patterns && frames > 0 && payloads.patterns == 0)
        found.push_back(worded("%.0f frames carry data, and none a pattern: pmod3d rx reads those, "
                               "and pmod3d pattern sends what is measured",
                               frames));
    if (d_spread_db > lost_polarization_db)
        found.push_back(worded("one polarization is all but lost: a channel is dead, out of step "
                               "or has I and Q swapped, or both carry the same signal"));
    append(found, is_explained ? d_survey.clipping() : why_nothing_decodes(counts, corrected));
    if (d_clocks.gap_ppm() != 0)
        found.push_back(worded("V's sample clock runs %+.2g ppm from H's, so the channels drift "
                               "apart: give both receivers one reference clock",
                               d_clocks.gap_ppm()));
    return found;
}

problem_list diagnosis::review(const frame_counts& counts, const input_corrections& corrected) {
    const std::unique_ptr<diagnosis> ended = std::exchange(
        d_latest, std::make_unique<diagnosis>(d_reader, d_symbol_rate, d_sample_rate, d_offset_hz));
    const frame_counts added = counts.since(std::exchange(d_reviewed, counts));
    d_latest->d_roll_off = d_roll_off;
    return ended ? ended->problems(added, corrected) : problem_list();
}

problem_list diagnosis::why_nothing_decodes(const frame_counts& counts,
                                            const input_corrections& corrected) const {
    if (const std::optional<problem> empty = d_survey.emptiness())
        return {*empty};
    problem_list found = d_survey.clipping();
    append(found, d_survey.level_problems());
    append(found, mismatches());
    const bool is_cause_known = !found.empty() || corrected.sender_roll_off != 0;
    const bool has_failures = counts.payloads.failed > 0 && !d_failures.is_empty();
    found.push_back(has_failures
                        ? d_failures.explain(counts.payloads.failed, corrected, is_cause_known)
                        : furthest_stage(counts));
    return found;
}

problem_list diagnosis::mismatches() const {
    const std::optional<apparent_signal>& seen = d_survey.apparent();
    if (!seen)
        return {};
    problem_list found;
    const double assumed = d_sample_rate / d_symbol_rate, apparent = 1 / seen->symbol_rate;
    if (std::abs(apparent / assumed - 1) > rate_tolerance)
        found.push_back(worded("the signal seems to have %.4g samples per symbol, and was read at "
                               "%.4g: try `sample_rate` %.5gk, or `symbol_rate` %.5gk",
                               apparent, assumed, d_symbol_rate * apparent / 1e3,
                               d_sample_rate / apparent / 1e3));
    // If any header was read, the receiver has found the carrier, so its offset is not the problem.
    const double away = std::remainder(seen->carrier - d_offset_hz.value_or(0) / d_sample_rate, 1);
    if (d_offset_hz && !d_spread_db && std::abs(away) > carrier_tolerance * seen->symbol_rate)
        found.push_back(
            worded("the signal seems to lie %+.3g kHz from the centre, which is too far "
                   "from where the receiver listens: tune to it, or give that as "
                   "`offset_hz`",
                   seen->carrier * d_sample_rate / 1e3));
    return found;
}

problem diagnosis::furthest_stage(const frame_counts& counts) const {
    if (counts.payloads.failed > 0)
        return worded("%.0f headers were read, but none of their frames was whole in both "
                      "polarizations",
                      double(counts.payloads.failed));
    if (counts.headers.unknown > 0)
        return worded("%.0f frames are of a later version than this release reads",
                      double(counts.headers.unknown));
    if (counts.headers.failed > 0)
        return worded("%.0f preambles but no headers, so no SNR was measured: check the level, the "
                      "symbol rate and the carrier's offset (see `offset_hz`)",
                      double(counts.headers.failed));
    return worded("no signal of this link: no preamble, with H at %.0f dBFS and V at %.0f dBFS. "
                  "Check the frequency, the symbol rate, the sample rate and the format",
                  d_survey.level_db(0), d_survey.level_db(1));
}

} // namespace gr::pmod3d
