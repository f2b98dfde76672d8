#include "modem/pattern_meter.h"

#include "dsp/pulse.h"

namespace gr::pmod3d {

pattern_meter::pattern_meter(double symbol_rate, double sample_rate,
                             std::vector<constellation::sptr> constellations,
                             size_t symbols_to_keep)
    : d_settings{symbol_rate, samples_per_symbol(symbol_rate, sample_rate), false, symbols_to_keep},
      d_finder(d_settings.samples_per_symbol, std::move(constellations)) {}

void pattern_meter::process(dual_view samples, size_t count, std::vector<measured_frame>& out) {
    for (size_t first = 0; first < count; first += frame_finder::piece) {
        d_finder.push(samples + first, std::min(frame_finder::piece, count - first));
        measure_found_frames(out);
    }
}

void pattern_meter::measure_found_frames(std::vector<measured_frame>& out) {
    while (const std::optional<found_frame> found = d_finder.next()) {
        if (found->format.pattern)
            out.push_back(measure(*found));
        else
            ++d_other_frames;
    }
}

measured_frame pattern_meter::measure(const found_frame& found) {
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
    result.is_unbroken = d_decoder.is_unbroken();
    if (result.is_unbroken)
        d_finder.skip_to(known.present_until);
    result.frame = std::move(known.frame);
    return result;
}

frame_errors pattern_meter::count_errors(const found_frame& found, bool cascade) {
    std::vector<uint8_t> got;
    const bool crc_ok = d_decoder.read_packet(found, cascade, got);
    uint64_t wrong_bits = 0;
    for (size_t i = 0; i < got.size(); ++i)
        wrong_bits += __builtin_popcount(got[i] ^ d_packet[i]);
    return {crc_ok, wrong_bits, d_sent.count_wrong_decisions(d_decoder.llrs())};
}

} // namespace gr::pmod3d
