#include "modem/symbol_decoder.h"

#include "frame/header_fields.h"
#include "modem/zero_forcing.h"

namespace gr::pmod3d {
namespace {

/// If the equaliser's training loses more SNR than this, it is worth retraining with the pilots
/// too.
constexpr double tolerable_training_loss_db = 0.05;
/// A polarization whose linear SNR is below this carries nothing. Most likely an impairment has
/// removed it.
constexpr double lost_polarization_snr = 0.25;

/// Each test of the signal's presence uses at least fewest_pilots_per_test pilots, and enough of
/// them for their SNRs to add up to snr_per_test. The threshold then lies five standard deviations
/// below the result for a frame that is present.
constexpr double fewest_pilots_per_test = 4, snr_per_test = 60;
/// A test passes if share_explained() on its pilots exceeds this fraction of that on the training.
constexpr double least_relative_share = 0.2;

} // namespace

symbol_decoder::result symbol_decoder::decode(const found_frame& found,
                                              const decoder_settings& settings) {
    const stream_segment segment = found.format.segment.value_or(stream_segment());
    const frame_layout layout = found.format.layout();
    write_training(words_of(found.format), d_known);
    write_segment_pilots(segment, layout, d_known);
    d_recovery.recover(found, layout, d_known, settings.is_hurried);

    const presence seen = check_presence(layout);
    const bool is_worth_retraining =
        2 * layout.pilots() >= layout.training_symbols &&
        d_recovery.filter().training_loss_db() > tolerable_training_loss_db;
    if (seen.is_unbroken && is_worth_retraining && !settings.is_hurried)
        d_recovery.retrain_on_pilots();

    const link_metrics metrics = measure_link(d_recovery, d_known, false);
    result decoded{{segment},
                   d_recovery.verdict(frame_status::failed, metrics.tracked_snr_db, seen.symbols)};
    frame_measurement& measured = decoded.received.measured.emplace();
    measured.locate(found, d_recovery, settings);
    measured.metrics = metrics;
    if (!seen.is_unbroken)
        return decoded;
    const matrix2 covariance = zero_force(d_recovery.tracker(), layout.symbols(), d_estimates);
    decoded.received.metrics = {metrics.snr_db, metrics.channel, covariance};
    decoded.received.symbols = read_segment(segment, layout, d_estimates);
    // With an inter-channel delay of a whole number of frames, the two channels agree on much of
    // the training, but not on the pilots. So both are checked.
    if (std::min(eigenvalues(metrics.whitened_gram)[0], weakest_pilot_snr(layout)) >
        lost_polarization_snr)
        decoded.verdict.status = frame_status::unverified;
    return decoded;
}

double symbol_decoder::share_explained(size_t first, size_t end) const {
    const channel_tracker& tracker = d_recovery.tracker();
    double received = 0, unexplained = 0;
    for (size_t k = first; k < end; ++k) {
        received += energy(tracker.symbols().at(tracker.positions()[k]));
        unexplained += energy(tracker.errors().at(k));
    }
    return 1 - (unexplained + 1e-30) / (received + 1e-30);
}

symbol_decoder::presence symbol_decoder::check_presence(const frame_layout& layout) const {
    const std::vector<uint32_t>& positions = d_recovery.tracker().positions();
    const size_t training = layout.training_symbols;
    const double usual = share_explained(0, training);
    if (!(usual > 0))
        return {false, 0};
    const double pilots = std::max(snr_per_test * (1 - usual) / usual, fewest_pilots_per_test);
    if (pilots > double(layout.pilots()))
        return {true, preamble_symbols};

    const auto span = size_t(pilots);
    size_t present = preamble_symbols;
    for (size_t next = training; next < positions.size(); next += span) {
        const size_t first = std::min(next, positions.size() - span);
        if (!(share_explained(first, first + span) > least_relative_share * usual))
            return {false, present};
        // A test may pass though the frame ends among its pilots.
        present = positions[first - 1];
    }
    return {true, std::min(present, layout.symbols() - frame_place::block_symbols)};
}

double symbol_decoder::weakest_pilot_snr(const frame_layout& layout) const {
    constexpr size_t fewest_pilots = 32;
    if (layout.pilots() < fewest_pilots)
        return INFINITY;
    const channel_tracker& tracker = d_recovery.tracker();
    const dual_view errors = dual_view(tracker.errors()) + layout.training_symbols;
    matrix2 received{};
    for (size_t k = layout.training_symbols; k < tracker.positions().size(); ++k) {
        const jones_vector pilot = tracker.symbols().at(tracker.positions()[k]);
        received = add(received, outer(pilot, pilot));
    }
    const matrix2 white = whitener(cross_moment(errors, errors, layout.pilots()));
    return eigenvalues(multiply(white, multiply(received, adjoint(white))))[0] - 1;
}

} // namespace gr::pmod3d
