#include "modem/pattern_decoder.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

/// Returns whether exactly one branch is all zeros near either end of the frame. That branch was
/// then not yet, or no longer, being recorded.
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

pattern_decoder::result pattern_decoder::decode(const found_frame& found,
                                                const decoder_settings& settings) {
    if (!found.format.pattern)
        return {std::nullopt, d_decoder.decode(found, settings).verdict};
    d_packet = found.format.pattern->packet(found.format.length);
    d_sent.select(found.format);
    d_sent.encode(d_packet.data());
    write_training(d_sent.header(), d_symbols);
    d_sent.write_symbols(d_symbols);

    measured_frame measured{};
    measured.pulse_reach = found.pulse.reach();
    if (cascade_refusal(found.format).empty())
        measured.cascade = count_errors(found, settings, true);
    measured.joint = count_errors(found, settings, false);

    auto [frame, verdict] = d_decoder.measure_against(d_symbols, found, settings);
    measured.is_unbroken = d_decoder.is_unbroken() && !lacks_a_branch(found);
    measured.frame = std::move(frame);
    verdict.status = status_by_crc(measured.joint.crc_ok);
    if (!measured.is_unbroken)
        verdict.present_until = int64_t(found.lock.start);
    return {std::move(measured), verdict};
}

frame_errors pattern_decoder::count_errors(const found_frame& found, decoder_settings settings,
                                           bool cascade) {
    std::vector<uint8_t> got;
    settings.cascade = cascade;
    const bool crc_ok = d_decoder.read_packet(found, settings, got);
    uint64_t wrong_bits = 0;
    for (size_t i = 0; i < got.size(); ++i)
        wrong_bits += __builtin_popcount(got[i] ^ d_packet[i]);
    return {crc_ok, wrong_bits, d_sent.count_wrong_decisions(d_decoder.llrs())};
}

} // namespace gr::pmod3d
