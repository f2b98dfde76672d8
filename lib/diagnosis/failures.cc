#include "diagnosis/failures.h"

#include "modem/thresholds.h"

namespace gr::pmod3d {
namespace {

/// A MODCOD's threshold is the SNR at which 1% of the packets fail, and a frame's training gives
/// only a rough SNR. So a signal within this margin of the threshold still counts as too weak.
constexpr double threshold_margin_db = 0.5;
constexpr double significant_loss_db = 1.5, significant_spread_db = 6, significant_clock_ppm = 200;

} // namespace

void failure_tally::add(const received_frame& failed) {
    ++d_count;
    d_snr_db += failed.metrics.snr_db;
    d_tracking_loss_db += failed.metrics.tracking_loss_db();
    d_spread_db += failed.metrics.spread_db;
    d_clock_ppm += failed.clock_error * 1e6;
    d_drift += failed.drift_hz_per_s;
    d_latest = failed.format;
}

problem failure_tally::explain(uint64_t frames, const input_corrections& corrected,
                               bool is_cause_known) const {
    std::string faults;
    const auto add_if = [&](bool is_significant, const char* pattern, double value) {
        faults += is_significant ? "; " + worded(pattern, value).sentence : "";
    };
    add_if(corrected.pulse_share > 0, "pulses take %.1f%% of the samples",
           100 * corrected.pulse_share);
    add_if(std::abs(d_clock_ppm) > significant_clock_ppm * d_count,
           "the sample clock is %+.0f ppm off", d_clock_ppm / d_count);
    add_if(corrected.tuner_gap_hz != 0, "V's tuner lies %+.0f Hz from H's", corrected.tuner_gap_hz);
    add_if(d_drift != 0, "the carrier drifts, by %+.3g Hz/s as far as it was followed",
           d_drift / d_count);
    add_if(d_spread_db > significant_spread_db * d_count,
           "one polarization is %.0f dB under the other", d_spread_db / d_count);

    const double snr_db = d_snr_db / d_count;
    const double needed_db = least_threshold_db(d_latest, d_latest.length);
    const bool is_weak = snr_db < needed_db + threshold_margin_db && !is_cause_known;
    add_if(!is_weak && d_tracking_loss_db > significant_loss_db * d_count,
           "%.1f dB is lost after each header, as the channel changes too fast or the frames are "
           "cut short",
           d_tracking_loss_db / d_count);
    if (faults.empty() && !is_weak && !is_cause_known)
        faults = "; no fault was measured, so the frames may be damaged in places";
    return worded("%.0f headers were read but no payload%s an SNR of %.1f dB, where their format "
                  "needs %.1f or more%s",
                  double(frames), is_weak ? ": the signal is too weak, with" : ", at", snr_db,
                  needed_db, faults.c_str());
}

} // namespace gr::pmod3d
