#include "recovery/trial_decoder.h"

namespace gr::pmod3d {

trial_decoder::trial_decoder(wanted_frames wanted) : d_synchronizer(std::move(wanted)) {}

trial trial_decoder::try_out(const corrections& wanted, const sample_window& input, int64_t start,
                             bool has_ended) {
    // The spur cancellers settle in the run-up.
    constexpr int64_t run_up = 1024, chunk = 4096;
    corrector corrected(wanted, input, std::max(start - run_up, input.begin));
    d_synchronizer.restart(std::max(start, input.begin) - frame_synchronizer::early_start, wanted);
    std::optional<frame_place> place;
    for (int64_t end = start + chunk; !place && end < input.end + chunk; end += chunk) {
        corrected.follow(input.until(end));
        place = d_synchronizer.next(corrected.output().window(), has_ended && end >= input.end);
        if (!place && !d_synchronizer.awaits_frame())
            return {};
    }
    if (!place)
        return {};
    const found_frame found = cut_out(*place, corrected.output(), wanted);
    if (wanted.has_sender_skew && found.sender_skew == 0)
        return {};
    const frame_verdict verdict = verdict_on(found);
    return {verdict.status != frame_status::failed, verdict.snr_db};
}

bool trial_decoder::has_good_frame(const sample_buffer& samples, int64_t first,
                                   const corrections& in_use) {
    d_synchronizer.restart(first - frame_synchronizer::early_start, in_use);
    while (const std::optional<frame_place> place = d_synchronizer.next(samples.window(), true))
        if (verdict_on(cut_out(*place, samples, in_use)).status != frame_status::failed)
            return true;
    return false;
}

frame_verdict trial_decoder::verdict_on(const found_frame& found) {
    return found.format.segment ? d_symbols.decode(found, {}).verdict
                                : d_packets.decode(found, {}).verdict;
}

} // namespace gr::pmod3d
