// A real frame, damaged in ways that the input chooses.
#include "checks.h"

#include <fuzzer/FuzzedDataProvider.h>

using namespace gr::pmod3d;

namespace {

float any_float(FuzzedDataProvider& input) {
    float value = 0;
    input.ConsumeData(&value, sizeof value);
    return value;
}

constexpr size_t version1_bytes = 160;

void make_version2(FuzzedDataProvider& input, frame_format& format) {
    format.pilots = input.ConsumeBool() ? pilot_pattern::dense : pilot_pattern::sparse;
    if (format.rate.is_coded())
        format.rate.parts = input.ConsumeIntegralInRange(code_rate::lowest, code_rate::highest);
    if (input.ConsumeBool()) {
        format.packing = packing_kind::coded;
        format.phase_bits = coded_phase_bits;
        format.sphere_bits =
            input.ConsumeIntegralInRange(fewest_coded_sphere_bits, most_coded_sphere_bits);
    }
}

void damage(FuzzedDataProvider& input, dual_samples& samples) {
    const size_t first = input.ConsumeIntegralInRange<size_t>(0, samples.size());
    const size_t end =
        samples.size() - input.ConsumeIntegralInRange<size_t>(0, samples.size() - first);
    const int kind = input.ConsumeIntegralInRange(0, 5);
    const int branches = input.ConsumeIntegralInRange(1, 3);
    const float value = any_float(input), turn = input.ConsumeFloatingPointInRange(-4.0F, 4.0F);
    for (int branch = 0; branch < 2; ++branch) {
        std::vector<cfloat>& run = branch ? samples.v : samples.h;
        if (kind == 0)
            run.erase(run.begin() + first, run.begin() + end);
        for (size_t i = first; kind > 0 && (branches >> branch & 1) && i < end; ++i) {
            const cfloat tone = std::polar(1.0F, turn * float(i));
            const cfloat damaged[] = {{value, value},
                                      run[i] * value,
                                      run[i] + value * tone,
                                      run[i] * tone,
                                      (branch ? samples.h : samples.v)[i]};
            run[i] = damaged[kind - 1];
        }
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    FuzzedDataProvider input(data, size);
    frame_format format;
    format.sphere_bits = input.ConsumeIntegralInRange(1, 8);
    format.phase_bits = input.ConsumeIntegralInRange(0, 8 - format.sphere_bits);
    format.packing = packing_kind(input.ConsumeBool());
    format.rate = version1_rates[input.ConsumeIntegralInRange(0, 4)];
    format.length = input.ConsumeIntegralInRange<size_t>(1, 400);
    const double sample_rate = input.PickValueInArray({2.0, 2.0, 2.0, 2.01});
    const char* demodulator = input.ConsumeBool() ? "cascade" : "joint";

    // The input's size picks the version, so that the stored cases keep their meaning.
    if (size > version1_bytes)
        make_version2(input, format);

    const std::vector<uint8_t> packet(format.length, 0xA7);
    dual_samples samples = frame_modulator(1, sample_rate).modulate(format, packet.data());
    for (int count = 0; count < 8 && input.remaining_bytes() > 0; ++count)
        damage(input, samples);
    check_reception(samples, packet, sample_rate, demodulator);
    return 0;
}
