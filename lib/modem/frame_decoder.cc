#include "modem/frame_decoder.h"

#include "dsp/sums.h"
#include "sync/clock_estimate.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

constexpr int timing_attempts = 5;
/// Interference from the timing error, relative to the noise, that is not worth filtering again.
constexpr double harmless_timing = 0.02;
/// An error under this many symbols is cancelled without filtering again, unless it is so far
/// above the noise that it has spoilt the tracking too.
constexpr double small_timing_error = 0.05;
constexpr double cancellable_harm = 0.5;
/// In symbols.
constexpr double largest_timing_step = 0.1;

/// Without a code, a second retry would make the same decisions as the first.
constexpr int uncoded_retries = 1;

/// The fewer the pilots, the more there is to learn from the decisions.
int coded_retries(const frame_layout& layout) {
    constexpr size_t close_spacing = 16;
    return layout.pilot_spacing <= close_spacing ? 2 : 5;
}

/// What retries may add to the SNR. Many pilots are worth training on in any channel.
double mendable_db(const frame_layout& layout, const equalizer& trained) {
    constexpr double least_with_many_pilots_db = 0.65;
    const bool has_many_pilots = layout.pilots() >= 2 * layout.training_symbols;
    return std::max(trained.training_loss_db(), has_many_pilots ? least_with_many_pilots_db : 0);
}

/// The share of the variance of `span` symbols that the sent ones explain. With one phase the
/// symbols have a mean, which would explain bare DC, so the mean does not count.
double share_explained(dual_view z, dual_view sent, size_t span) {
    const auto count = double(span);
    const double power = (power_sum(z.h, span) + power_sum(z.v, span)) / count;
    const double variance = power - energy(total_of(z, span)) / (count * count);
    const double unexplained = real_trace(fit_flat(z, sent, span).noise);
    return 1 - (unexplained + 1e-30) / (std::abs(variance) + 1e-30);
}

/// The inverse, or zeros if there is none.
matrix2 inverse_or_zero(const matrix2& m) {
    const cdouble size = determinant(m);
    return scaled(adjugate(m), std::conj(size) / (std::norm(size) + 1e-30));
}

} // namespace

decoded_frame frame_decoder::decode(const found_frame& found, const decoder_settings& settings) {
    decoded_frame result{};
    result.frame.crc_ok = read_packet(found, settings, result.frame.packet);
    if (result.frame.crc_ok)
        d_code.write_symbols(d_known);
    else if (d_tracks_decisions)
        track(false); // wrong decisions would flatter the SNR
    describe(found, settings, result.frame.crc_ok, result);
    return result;
}

bool frame_decoder::read_packet(const found_frame& found, const decoder_settings& settings,
                                std::vector<uint8_t>& packet) {
    begin(found);
    settle_timing();
    const demodulation symbols(found.format, settings.cascade);
    if (settings.is_hurried)
        return read_payload(symbols, packet, payload_code::attempt::hurried).crc_ok;
    return read_with_retries(symbols, packet);
}

decoded_frame frame_decoder::measure_against(const dual_samples& sent, const found_frame& found,
                                             const decoder_settings& settings) {
    d_known = sent;
    retrain_on_known();
    decoded_frame result{};
    describe(found, settings, true, result);
    return result;
}

void frame_decoder::describe(const found_frame& found, const decoder_settings& settings,
                             bool all_known, decoded_frame& result) const {
    const auto present = double(all_known ? symbols_present() : symbols_with_pilots());
    result.present_until = int64_t(found.lock.start + 2 * (1 + d_timing.clock_error) * present);

    received_frame& frame = result.frame;
    const double input_sample = d_timing.start * settings.samples_per_symbol / 2;
    frame.format = found.format;
    frame.position = uint64_t(std::max(std::llround(input_sample), 0LL));
    frame.cfo_hz =
        found.tuned_hz + (d_frequency + d_tracker.frequency()) * settings.symbol_rate / (2 * pi);
    frame.clock_error = d_timing.clock_error;
    if (settings.wants_metrics || !all_known)
        frame.metrics = measure_link(d_tracker, d_equalizer, d_known, all_known);
    frame.symbols = equalized_data(settings.symbols_to_keep);
}

void frame_decoder::begin(const found_frame& found) {
    d_code.select(found.format);
    const frame_layout& layout = d_code.layout();
    if (d_known_header != d_code.header()) {
        write_training(d_code.header(), d_known);
        d_known.resize(layout.symbols());
        place_pilots(layout, d_known);
        d_known_header = d_code.header();
    }

    d_frequency = found.lock.frequency;
    d_sampler.load(found.window, found.lock.start, layout.symbols(), d_frequency);

    constexpr double limit = symbol_sampler::max_clock_error;
    const double clock_error =
        std::clamp(estimate_clock_error(d_sampler.loaded(), layout.symbols()), -limit, limit);
    // The lock is right at the middle of the training, which is that many samples on.
    d_timing = {found.lock.start - clock_error * double(layout.training_symbols), clock_error};
}

bool frame_decoder::read_with_retries(const demodulation& symbols, std::vector<uint8_t>& packet) {
    using attempt = payload_code::attempt;
    payload_code::outcome outcome = read_payload(symbols, packet, attempt::usual);
    const auto deserves_retry = [&] { return !outcome.crc_ok && outcome.is_near; };
    if (deserves_retry() && d_code.layout().pilots() >= d_code.layout().training_symbols) {
        retrain_on_pilots();
        outcome = read_payload(symbols, packet, attempt::usual);
    }
    const int retries =
        d_code.format().rate.is_coded() ? coded_retries(d_code.layout()) : uncoded_retries;
    for (int retry = 0; retry < retries && deserves_retry(); ++retry) {
        d_code.write_symbols(d_known);
        retrain_on_known();
        outcome = read_payload(symbols, packet, attempt::on_decisions);
    }
    return outcome.crc_ok;
}

void frame_decoder::settle_timing() {
    const frame_layout& layout = d_code.layout();
    d_sampler.sample(d_timing, layout.symbols());
    d_equalizer.train(d_sampler, d_known, layout.training_symbols);

    for (int attempt = 1;; ++attempt) {
        equalize(false);
        const timing_error error = correct_timing();
        if (!(error.harm > harmless_timing))
            return;
        if (error.size < small_timing_error && error.harm < cancellable_harm)
            return d_tracker.cancel_timing_error(error.offset, error.slope);
        if (attempt == timing_attempts)
            return;
        d_sampler.sample(d_timing, layout.symbols());
    }
}

/// Corrects the timing for the next sampling, and returns the error that it had.
timing_error frame_decoder::correct_timing() {
    const timing_error error = measure_timing(d_tracker);
    if (!std::isfinite(error.harm))
        return {};
    constexpr double limit = symbol_sampler::max_clock_error;
    d_timing.start -= 2 * std::clamp(error.offset, -largest_timing_step, largest_timing_step);
    d_timing.clock_error = std::clamp(d_timing.clock_error - error.slope, -limit, limit);
    return error;
}

void frame_decoder::equalize(bool decided) {
    d_equalizer.apply(d_sampler, d_known.size(), d_equalized);
    track(decided);
}

void frame_decoder::track(bool decided) {
    d_tracks_decisions = decided;
    d_tracker.track(d_equalized, {d_code.layout(), d_known, decided}, d_frequency);
}

void frame_decoder::retrain_on_pilots() {
    std::vector<size_t> positions;
    d_code.layout().for_each_reference(0, d_known.size(),
                                       [&](size_t n) { positions.push_back(n); });
    d_sampler.sample(d_timing, d_known.size());
    equalize(false);
    d_tracker.ideal_output(d_scratch);
    d_equalizer.train(d_sampler, d_scratch, positions);
    equalize(false);
}

void frame_decoder::retrain_on_known() {
    track(true);
    d_tracker.ideal_output(d_scratch);
    correct_timing();
    d_sampler.sample(d_timing, d_known.size());
    d_equalizer.train(d_sampler, d_scratch, d_known.size());
    equalize(true);
}

payload_code::outcome frame_decoder::read_payload(const demodulation& symbols,
                                                  std::vector<uint8_t>& packet,
                                                  payload_code::attempt kind) {
    const frame_layout& layout = d_code.layout();
    const size_t stretch = d_tracker.stretch();
    const matrix2 white = whitener(d_tracker.noise());
    d_llrs.resize(layout.data_symbols * d_code.format().bits_per_symbol());
    d_scratch.resize(std::max(d_scratch.size(), stretch));
    cfloat* h = d_scratch.h.data();
    cfloat* v = d_scratch.v.data();

    float* llrs = d_llrs.data();
    for (size_t first = 0; first < layout.symbols(); first += stretch) {
        const dual_view tracked = dual_view(d_tracker.symbols()) + first;
        const size_t count = copy_data(layout, tracked, first, stretch, d_data);
        transform(white, d_data, count, h, v);
        matrix2 channel = multiply(white, d_tracker.channel_at(first));
        if (!(energy(channel) < 1e30)) // the detector would throw
            channel = {};
        symbols.detector(channel, 0).detect_planes(h, v, count, llrs, layout.data_symbols);
        llrs += count;
    }
    return d_code.decode(d_llrs.data(), packet, kind, mendable_db(layout, d_equalizer));
}

double frame_decoder::match_at(size_t first, size_t span) const {
    const dual_view z = dual_view(d_tracker.symbols()) + first;
    return share_explained(z, dual_view(d_known) + first, span);
}

bool frame_decoder::is_unbroken() const {
    constexpr size_t span = 96;
    // On a strong frame, that is an SNR of -6 dB on each polarization.
    constexpr double share_of_opening_match = 0.2;
    const double enough = share_of_opening_match * match_at(0, opening_symbols);
    for (size_t first = 0; first < d_known.size(); first += span)
        if (!(match_at(std::min(first, d_known.size() - span), span) > enough))
            return false;
    return true;
}

/// After a good CRC, up to where the frame was really there. The code can restore an end that
/// was dropped, and the next frame then begins early.
size_t frame_decoder::symbols_present() const {
    constexpr size_t span = frame_place::stretch_symbols;
    constexpr double share_of_preamble_match = 0.7;
    const double enough = share_of_preamble_match * match_at(0, span);
    size_t first = d_known.size() - span;
    while (first >= span && !(match_at(first, span) > enough))
        first -= span;
    return first;
}

/// After a bad CRC, up to where the pilots were plainly there. No other frame can begin before.
size_t frame_decoder::symbols_with_pilots() const {
    constexpr size_t pilots_a_test = 8;
    constexpr double most_unexplained = 0.5;
    const std::vector<uint32_t>& positions = d_tracker.positions();
    size_t present = 0;
    for (size_t first = d_code.layout().training_symbols; first + pilots_a_test <= positions.size();
         first += pilots_a_test) {
        double received = 0, unexplained = 0;
        for (size_t k = first; k < first + pilots_a_test; ++k) {
            received += energy(d_tracker.symbols().at(positions[k]));
            unexplained += energy(d_tracker.errors().at(k));
        }
        if (!(unexplained < most_unexplained * received))
            break;
        // A test may pass though the frame ends among its pilots, or by chance just before them.
        present = positions[first - pilots_a_test];
    }
    return present;
}

std::vector<cfloat> frame_decoder::equalized_data(size_t count) const {
    const frame_layout& layout = d_code.layout();
    count = std::min(count, layout.data_symbols);
    std::vector<cfloat> shown;
    shown.reserve(branches * count);
    const matrix2* channel = nullptr;
    matrix2 undo{};
    for (size_t index = 0; index < count; ++index) {
        const size_t n = layout.data_position(index);
        if (channel != &d_tracker.channel_at(n)) {
            channel = &d_tracker.channel_at(n);
            undo = inverse_or_zero(*channel);
        }
        for (const cdouble& part : multiply(undo, d_tracker.symbols().at(n)))
            shown.emplace_back(part);
    }
    return shown;
}

} // namespace gr::pmod3d
