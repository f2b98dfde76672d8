// Any header with a good CRC, and any symbols behind it.
#include "checks.h"

#include "dsp/pulse.h"
#include "frame/header_fields.h"

#include <fuzzer/FuzzedDataProvider.h>

using namespace gr::pmod3d;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    FuzzedDataProvider input(data, size);
    auto word = input.ConsumeIntegral<uint32_t>();
    // Long packets are slow under the sanitizers, so they are rare.
    if (input.ConsumeIntegral<uint8_t>() != 0xFF)
        word &= word >> 28 == 2 ? ~0x3F00U : ~0xFF00U;
    // Few would be of symbols by chance.
    const bool is_of_symbols = size % 4 == 3 && word >> 28 == 2;
    header_words words{word};
    while (is_continued(words))
        words.push_back(input.ConsumeIntegral<uint32_t>());
    if (is_of_symbols) {
        frame_format format;
        format.segment = {word * stream_segment::alignment, size};
        words = words_of(format);
    }
    const std::vector<uint8_t> bytes = input.ConsumeRemainingBytes<uint8_t>();

    const auto format = format_of(words);
    if (format && !format->segment && format->scheme != scheme_kind::custom) {
        std::vector<uint8_t> packet = bytes;
        packet.resize(format->length);
        payload_code code;
        code.select(*format);
        code.encode(packet.data());
        dual_samples frame;
        code.write_symbols(frame);
        dual_samples data;
        const size_t count = copy_data(code.layout(), frame, 0, frame.size(), data);
        std::vector<float> planes(count * format->bits_per_symbol());
        demodulation(*format, false)
            .detector(identity_matrix, 50)
            .detect_planes(data.h.data(), data.v.data(), count, planes.data(), count);
        std::vector<uint8_t> got;
        require(code.decode(planes.data(), got).crc_ok && got == packet, "the payload reads back");
    }

    dual_samples symbols, samples;
    write_training(words, symbols);
    for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
        symbols.h.emplace_back(float(int8_t(bytes[i])) / 64, 0);
        symbols.v.emplace_back(0, float(int8_t(bytes[i + 1])) / 64);
    }
    samples.resize(2 * symbols.size() + 4 * usual_pulse_reach);
    for (int k = 0; k <= 4 * usual_pulse_reach; ++k) {
        const auto tap = float(usual_pulse(k / 2.0 - usual_pulse_reach));
        for (size_t n = 0; n < symbols.size(); ++n) {
            samples.h[2 * n + k] += tap * symbols.h[n];
            samples.v[2 * n + k] += tap * symbols.v[n];
        }
    }
    check_reception(samples, {}, 2, "joint");
    check_synchronization(samples, 2);
    return 0;
}
