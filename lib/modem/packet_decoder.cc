#include "modem/packet_decoder.h"

#include "dsp/sums.h"
#include "modem/zero_forcing.h"
#include "sync/blanked_symbols.h"
#include "sync/residual_interference.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

using attempt = payload_code::attempt;

/// Without a code, a second retry would make the same decisions as the first.
constexpr int uncoded_retries = 1;

/// If the estimates lose less SNR than this, retraining the equaliser is not worth its cost.
constexpr double little_loss_db = 0.2;
/// Residual interference above this level calls for retraining. The limit is far below
/// little_loss_db, because wrong decisions hide most of the interference. A flat channel shows less
/// than half of this level.
constexpr double significant_interference_db = 0.02;
/// If a larger fraction of the parity checks fails, better tracking alone cannot correct a long
/// codeword.
constexpr double most_checks_to_track = 0.19;

/// Sparse pilots get more retries, because the decisions then add more to the channel estimate.
int coded_retries(const frame_layout& layout) {
    constexpr size_t close_spacing = 16;
    return layout.pilot_spacing <= close_spacing ? 2 : 5;
}

/// Returns the SNR in dB that retries may gain. A frame with many pilots gains from training on
/// them in any channel.
double recoverable_db(const frame_layout& layout, const equalizer& trained) {
    constexpr double least_with_many_pilots_db = 0.65;
    const bool has_many_pilots = layout.pilots() >= 2 * layout.training_symbols;
    return std::max(trained.training_loss_db(), has_many_pilots ? least_with_many_pilots_db : 0);
}

/// Returns the fraction of the variance of `span` received symbols that the sent symbols explain.
/// The mean is excluded. A constellation with one phase has a non-zero mean, which would otherwise
/// match pure DC.
double share_explained(dual_view z, dual_view sent, size_t span) {
    const auto count = double(span);
    const double power = (power_sum(z.h, span) + power_sum(z.v, span)) / count;
    const double variance = power - energy(total_of(z, span)) / (count * count);
    const double unexplained = real_trace(fit_flat(z, sent, span).noise);
    return 1 - (unexplained + 1e-30) / (std::abs(variance) + 1e-30);
}

} // namespace

packet_decoder::result packet_decoder::decode(const found_frame& found,
                                              const decoder_settings& settings) {
    result decoded{};
    decoded.frame.crc_ok = read_packet(found, settings, decoded.frame.packet);
    if (decoded.frame.crc_ok)
        d_code.write_symbols(d_known);
    else
        d_recovery.track_by_pilots();
    describe(found, settings, decoded.frame.crc_ok, decoded);
    return decoded;
}

void packet_decoder::recover(const found_frame& found, bool is_hurried) {
    select(found.format);
    d_recovery.recover(found, d_code.layout(), d_known, is_hurried);
}

bool packet_decoder::read_packet(const found_frame& found, const decoder_settings& settings,
                                 std::vector<uint8_t>& packet) {
    recover(found, settings.is_hurried);
    const demodulation symbols(found.format, settings.cascade);
    if (settings.is_hurried)
        return read_payload(symbols, packet, payload_code::attempt::hurried).crc_ok;
    return read_with_retries(symbols, packet);
}

packet_decoder::result packet_decoder::measure_against(const dual_samples& sent,
                                                       const found_frame& found,
                                                       const decoder_settings& settings) {
    d_known = sent;
    d_recovery.retrain_on_all();
    result decoded{};
    describe(found, settings, true, decoded);
    return decoded;
}

void packet_decoder::describe(const found_frame& found, const decoder_settings& settings,
                              bool all_known, result& decoded) const {
    received_frame& frame = decoded.frame;
    frame.format = found.format;
    frame.locate(found, d_recovery, settings);
    if (settings.wants_metrics || !all_known)
        frame.metrics = measure_link(d_recovery, d_known, all_known);
    if (settings.symbols_to_keep > 0)
        keep_symbols(settings.symbols_to_keep, frame);

    const size_t present = all_known ? symbols_present() : symbols_with_pilots();
    decoded.verdict =
        d_recovery.verdict(status_by_crc(frame.crc_ok), frame.metrics.tracked_snr_db, present);
}

void packet_decoder::select(const frame_format& format) {
    d_code.select(format);
    const frame_layout& layout = d_code.layout();
    if (d_known_header != d_code.header()) {
        write_training(d_code.header(), d_known);
        d_known.resize(layout.symbols());
        place_pilots(layout, d_known);
        d_known_header = d_code.header();
    }
}

bool packet_decoder::read_with_retries(const demodulation& symbols, std::vector<uint8_t>& packet) {
    const payload_code::outcome first = read_payload(symbols, packet, attempt::first);
    if (first.crc_ok || !first.is_near)
        return first.crc_ok;
    const double known_loss_db =
        d_recovery.filter().training_loss_db() + tracker().estimation_loss_db();
    if (!d_code.has_long_codewords() || known_loss_db > little_loss_db)
        return read_retrained(symbols, packet, first);
    d_code.write_symbols(d_known);
    d_recovery.track_by_all();
    if (residual_interference_db(tracker()) > significant_interference_db)
        return read_retrained(symbols, packet, first);
    return first.failed_checks <= most_checks_to_track &&
           read_payload(symbols, packet, attempt::retry_on_decisions).crc_ok;
}

bool packet_decoder::read_retrained(const demodulation& symbols, std::vector<uint8_t>& packet,
                                    payload_code::outcome outcome) {
    if (d_code.layout().pilots() >= d_code.layout().training_symbols) {
        d_recovery.retrain_on_pilots();
        outcome = read_payload(symbols, packet, attempt::retry);
    }
    const int retries =
        d_code.format().rate.is_coded() ? coded_retries(d_code.layout()) : uncoded_retries;
    for (int retry = 0; retry < retries && !outcome.crc_ok && outcome.is_near; ++retry) {
        d_code.write_symbols(d_known);
        d_recovery.retrain_on_all();
        outcome = read_payload(symbols, packet, attempt::retry_on_decisions);
    }
    return outcome.crc_ok;
}

payload_code::outcome packet_decoder::read_payload(const demodulation& symbols,
                                                   std::vector<uint8_t>& packet,
                                                   payload_code::attempt kind) {
    const frame_layout& layout = d_code.layout();
    const size_t span = tracker().span();
    const matrix2 white = whitener(tracker().noise());
    d_llrs.resize(layout.data_symbols * d_code.format().bits_per_symbol());
    d_scratch.resize(std::max(d_scratch.size(), span));
    cfloat* h = d_scratch.h.data();
    cfloat* v = d_scratch.v.data();

    float* llrs = d_llrs.data();
    for (size_t first = 0; first < layout.symbols(); first += span) {
        const dual_view tracked = dual_view(tracker().symbols()) + first;
        const size_t count = copy_data(layout, tracked, first, span, d_data);
        transform(white, d_data, count, h, v);
        matrix2 channel = multiply(white, tracker().channel_at(first));
        if (!(energy(channel) < 1e30)) // the detector would throw
            channel = {};
        symbols.detector(channel, 0).detect_planes(h, v, count, llrs, layout.data_symbols);
        llrs += count;
    }
    if (!d_recovery.blanked().empty())
        weaken_blanked_llrs();
    return d_code.decode(d_llrs.data(), packet, kind, recoverable_db(layout, d_recovery.filter()));
}

void packet_decoder::weaken_blanked_llrs() {
    const frame_layout& layout = d_code.layout();
    const double snr = tracker().snr();
    for (size_t index = 0; index < layout.data_symbols; ++index) {
        const float lost = d_recovery.blanked()[layout.data_position(index)];
        if (lost == 0)
            continue;
        const float factor = reliability(lost, snr);
        for (size_t bit = index; bit < d_llrs.size(); bit += layout.data_symbols)
            d_llrs[bit] *= factor;
    }
}

double packet_decoder::match_at(size_t first, size_t span) const {
    const dual_view z = dual_view(tracker().symbols()) + first;
    return share_explained(z, dual_view(d_known) + first, span);
}

bool packet_decoder::is_unbroken() const {
    constexpr size_t span = 96;
    // On a strong frame, this threshold corresponds to an SNR of -6 dB on each polarization.
    constexpr double share_of_opening_match = 0.2;
    const double enough = share_of_opening_match * match_at(0, opening_symbols);
    for (size_t first = 0; first < d_known.size(); first += span)
        if (!(match_at(std::min(first, d_known.size() - span), span) > enough))
            return false;
    return true;
}

/// For a frame whose symbols are all known, returns how many of its first symbols were really
/// present. The code can restore a frame whose end was dropped, and the next frame then begins
/// early.
size_t packet_decoder::symbols_present() const {
    constexpr size_t span = frame_place::block_symbols;
    constexpr double share_of_usual_match = 0.7;
    // The reference is the better of two blocks, because the preamble itself may be damaged.
    const double usual = std::max(match_at(0, span), match_at((d_known.size() - span) / 2, span));
    const double enough = share_of_usual_match * usual;
    size_t first = d_known.size() - span;
    while (first >= span && !(match_at(first, span) > enough))
        first -= span;
    return first;
}

/// For a frame that failed its CRC, returns the position up to which its pilots were clearly
/// present. No other frame can begin before that position.
size_t packet_decoder::symbols_with_pilots() const {
    constexpr size_t pilots_per_test = 8;
    constexpr double most_unexplained = 0.5;
    const std::vector<uint32_t>& positions = tracker().positions();
    size_t present = 0;
    for (size_t first = d_code.layout().training_symbols;
         first + pilots_per_test <= positions.size(); first += pilots_per_test) {
        double received = 0, unexplained = 0;
        for (size_t k = first; k < first + pilots_per_test; ++k) {
            received += energy(tracker().symbols().at(positions[k]));
            unexplained += energy(tracker().errors().at(k));
        }
        if (!(unexplained < most_unexplained * received))
            break;
        // A test may pass even if the frame ends among its pilots or, by chance, just before them.
        // So the result stays one test behind.
        present = positions[first - pilots_per_test];
    }
    return present;
}

void packet_decoder::keep_symbols(size_t most, received_frame& frame) const {
    const frame_layout& layout = d_code.layout();
    const size_t count = std::min(most, layout.data_symbols);
    dual_samples estimates;
    frame.noise_covariance = zero_force(tracker(), layout.data_position(count - 1) + 1, estimates);
    frame.symbols.reserve(branches * count);
    for (size_t index = 0; index < count; ++index)
        for (const cdouble& part : estimates.at(layout.data_position(index)))
            frame.symbols.emplace_back(part);
}

} // namespace gr::pmod3d
