#include "link/frame_demodulator.h"

#include "kernels/filters.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

/// At 100 ppm the timing moves a third of a symbol in this many, which the detector still reads.
constexpr size_t first_horizon = 3072;
constexpr int max_retries = 2;

} // namespace

int64_t frame_demodulator::prepare(const frame_format& format, const dual_samples& training) {
    if (d_cascade) {
        const constellation& c = format.symbols();
        const std::string warning = cascade_detector::warning(c);
        d_cascade_suits = warning.empty();
        if (!d_cascade_suits)
            d_warning = warning + ", so the joint receiver takes these frames";
    }
    d_code.select(format);
    d_known = training;
    d_known.resize(training_symbols + d_code.payload_symbols());
    place_pilots(d_known);
    return int64_t(2 * (d_known.size() + 4 + d_known.size() / 4096));
}

received_frame frame_demodulator::demodulate(const sample_window& samples, const frame_lock& lock) {
    d_frequency = lock.frequency;
    d_timing = {lock.start - d_clock_error * training_symbols, d_clock_error};
    d_sampler.load(samples, lock.start, d_known.size(), d_frequency);
    settle_timing();

    received_frame frame{};
    payload_code::outcome outcome = decode(frame.packet);
    const bool coded = d_code.format().check_rows() > 0;
    for (int retry = 0; retry < (coded ? max_retries : 1); ++retry) {
        if (outcome.crc_ok || outcome.failed_checks > 0.3)
            break;
        d_code.write_symbols(d_known);
        d_tracker.track(d_equalized, d_known, true, d_frequency);
        d_tracker.ideal_output(d_scratch);
        correct_timing(0);
        d_sampler.sample(d_timing, d_known.size());
        d_equalizer.train(d_sampler, d_scratch, d_known.size());
        equalize(d_known.size(), true);
        outcome = decode(frame.packet);
    }

    if (outcome.crc_ok) {
        d_code.write_symbols(d_known);
        d_clock_error += (d_timing.clock_error - d_clock_error) *
                         std::min(double(d_known.size()) / first_horizon, 1.0);
    } else {
        // Wrong decisions would flatter the SNR.
        d_tracker.track(d_equalized, d_known, false, d_frequency);
    }
    frame.format = d_code.format();
    frame.crc_ok = outcome.crc_ok;
    frame.position = d_timing.start;
    frame.frequency = d_frequency + d_tracker.frequency();
    frame.clock_error = d_timing.clock_error;
    frame.figures = measure_link(d_tracker, d_equalizer, d_known, outcome.crc_ok);
    frame.symbols = display_symbols();
    return frame;
}

size_t frame_demodulator::symbols_present() const {
    constexpr size_t span = 64;
    // The share of the variance that the sent symbols explain. With one phase they have a mean,
    // which would explain bare DC.
    const auto match = [&](size_t first) {
        const dual_view z = dual_view(d_tracker.symbols()) + first;
        const flat_fit fit = fit_flat(z, dual_view(d_known) + first, span);
        const double variance =
            (power_sum(z.h, span) + power_sum(z.v, span)) / span -
            energy(jones_vector{sum(z.h, span), sum(z.v, span)}) / (span * span);
        return 1 - ((fit.noise[0] + fit.noise[3]).real() + 1e-30) / (std::abs(variance) + 1e-30);
    };
    const double enough = 0.7 * match(0);
    size_t first = d_known.size() - span;
    while (first >= span && !(match(first) > enough))
        first -= span;
    return first;
}

void frame_demodulator::equalize(size_t symbols, bool decided) {
    d_equalizer.apply(d_sampler, symbols, d_equalized);
    d_tracker.track(d_equalized, d_known, decided, d_frequency);
}

/// The clock error is found on the frame's beginning, and refined on ever more of it.
void frame_demodulator::settle_timing() {
    const size_t total = d_known.size();
    for (size_t horizon = first_horizon;; horizon *= 4) {
        const size_t symbols = std::min(horizon, total);
        for (int attempt = 0; attempt < 5; ++attempt) {
            d_sampler.sample(d_timing, symbols);
            if (horizon == first_horizon && attempt == 0)
                d_equalizer.train(d_sampler, d_known, training_symbols);
            equalize(symbols, false);
            if (!correct_timing(0.02))
                break;
        }
        if (symbols == total)
            return;
    }
}

/// Returns whether the error was harmful enough to filter again.
bool frame_demodulator::correct_timing(double tolerance) {
    const timing_error error = d_tracker.measure_timing();
    if (!std::isfinite(error.harm))
        return false;
    constexpr double limit = symbol_sampler::max_clock_error;
    d_timing.start -= 2 * std::clamp(error.offset, -0.1, 0.1);
    d_timing.clock_error = std::clamp(d_timing.clock_error - error.slope, -limit, limit);
    return error.harm > tolerance;
}

payload_code::outcome frame_demodulator::decode(std::vector<uint8_t>& packet) {
    constexpr size_t stretch = channel_tracker::stretch;
    const size_t stride = d_code.payload_symbols(), total = d_known.size();
    d_llrs.resize(stride * d_code.format().bits_per_symbol());
    const matrix2 white = whitener(d_tracker.noise());
    for (size_t first = training_symbols, end = 0; first < total; first = end) {
        end = std::min((first / stretch + 1) * stretch, total);
        cfloat h[stretch], v[stretch];
        transform(white, dual_view(d_tracker.symbols()) + first, end - first, h, v);
        matrix2 channel = multiply(white, d_tracker.channel_at(first));
        if (!(energy(channel) < 1e30))
            channel = {};
        const soft_detector detector = d_cascade_suits
                                           ? soft_detector::cascade(d_code.symbols(), channel, 0)
                                           : soft_detector(d_code.symbols(), channel, 0, false);
        detector.detect_planes(h, v, end - first, &d_llrs[first - training_symbols], stride);
    }
    return d_code.decode(d_llrs.data(), packet);
}

std::vector<cfloat> frame_demodulator::display_symbols() const {
    std::vector<cfloat> shown;
    const size_t count = std::min(2 * d_symbols_to_keep, 2 * d_code.payload_symbols());
    shown.reserve(count);
    matrix2 undo{};
    for (size_t n = training_symbols; n + 1 < d_known.size() && shown.size() < count; ++n) {
        if (n == training_symbols || n % channel_tracker::stretch == 0) {
            const matrix2& a = d_tracker.channel_at(n);
            const cdouble size = determinant(a);
            undo = scaled(adjugate(a), std::conj(size) / (std::norm(size) + 1e-30));
        }
        if (n % pilot_spacing != pilot_spacing - 1)
            for (const cdouble& part : multiply(undo, d_tracker.symbols().at(n)))
                shown.emplace_back(part);
    }
    return shown;
}

} // namespace gr::pmod3d
