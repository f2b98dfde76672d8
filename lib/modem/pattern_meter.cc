#include "modem/pattern_meter.h"

#include <algorithm>

#include "dsp/pulse.h"

namespace gr::pmod3d {
namespace {

/// Exact zeros at either end of one branch alone: it was not yet, or no longer, being recorded.
bool lacks_a_branch(const found_frame& found) {
    constexpr size_t run = 64;
    const auto is_silent = [&](int branch, size_t first) {
        const cfloat* samples = found.window.samples.branch(branch) + first;
        return std::all_of(samples, samples + run, [](cfloat x) { return x == cfloat(); });
    };
    const size_t size = found.window.size();
    return size >= 4 * run && (is_silent(0, run) != is_silent(1, run) ||
                               is_silent(0, size - 2 * run) != is_silent(1, size - 2 * run));
}

} // namespace

pattern_meter::pattern_meter(const source_settings& settings, size_t symbols_to_keep)
    : d_settings{settings.symbol_rate,
                 samples_per_symbol(settings.symbol_rate, settings.sample_rate), false,
                 symbols_to_keep},
      d_source(settings) {}

void pattern_meter::process(dual_view samples, size_t count, std::vector<measured_frame>& out) {
    d_source.process(samples, count, *this);
    let_out_before(d_source.settled_until() - int64_t(opening_symbols), out);
}

void pattern_meter::conclude(std::vector<measured_frame>& out) {
    d_source.conclude(*this);
    let_out_before(INT64_MAX, out);
}

void pattern_meter::let_out_before(int64_t sample, std::vector<measured_frame>& out) {
    for (; !d_waiting.empty() && d_waiting.front().start < sample; d_waiting.pop_front()) {
        waiting_frame& frame = d_waiting.front();
        if (frame.start < d_let_out_until + int64_t(opening_symbols))
            continue;
        d_let_out_until = frame.start;
        if (frame.measured)
            out.push_back(std::move(*frame.measured));
        else
            ++d_other_frames;
    }
}

void pattern_meter::go_back(int64_t sample) {
    while (!d_waiting.empty() && d_waiting.back().start >= sample)
        d_waiting.pop_back();
}

std::optional<frame_verdict> pattern_meter::take(const found_frame& found) {
    const auto start = int64_t(found.lock.start);
    if (!found.format.pattern) {
        const decoded_frame decoded = d_decoder.decode(found, d_settings);
        d_waiting.push_back({start, std::nullopt});
        return frame_verdict{decoded.frame.crc_ok, decoded.frame.metrics.snr_db,
                             decoded.present_until};
    }
    d_packet = found.format.pattern->packet(found.format.length);
    d_sent.select(found.format);
    d_sent.encode(d_packet.data());
    write_training(d_sent.header(), d_symbols);
    d_sent.write_symbols(d_symbols);

    measured_frame result{};
    if (cascade_refusal(found.format).empty())
        result.cascade = count_errors(found, true);
    result.joint = count_errors(found, false);

    decoded_frame known = d_decoder.measure_against(d_symbols, found, d_settings);
    result.is_unbroken = d_decoder.is_unbroken() && !lacks_a_branch(found);
    result.frame = std::move(known.frame);
    const frame_verdict verdict{result.joint.crc_ok, result.frame.metrics.snr_db,
                                result.is_unbroken ? known.present_until : start};
    d_waiting.push_back({start, std::move(result)});
    return verdict;
}

frame_errors pattern_meter::count_errors(const found_frame& found, bool cascade) {
    std::vector<uint8_t> got;
    decoder_settings settings = d_settings;
    settings.cascade = cascade;
    const bool crc_ok = d_decoder.read_packet(found, settings, got);
    uint64_t wrong_bits = 0;
    for (size_t i = 0; i < got.size(); ++i)
        wrong_bits += __builtin_popcount(got[i] ^ d_packet[i]);
    return {crc_ok, wrong_bits, d_sent.count_wrong_decisions(d_decoder.llrs())};
}

} // namespace gr::pmod3d
