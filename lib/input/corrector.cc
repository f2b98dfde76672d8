#include "input/corrector.h"

#include "dsp/rotation.h"

namespace gr::pmod3d {

corrector::corrector(const corrections& wanted, const sample_window& input, int64_t first)
    : d_wanted(wanted), d_input_first(input.begin) {
    d_output.restart(first);
    for (int branch = 0; branch < branches; ++branch) {
        const int64_t from = std::clamp(first - wanted.delay(branch), input.begin, input.end);
        d_cancellers.emplace_back(wanted.spurs[branch], input.from(from).branch(branch),
                                  input.end - from);
    }
}

void corrector::follow(const sample_window& input) {
    const int64_t next = d_output.window().end;
    const int64_t count = std::max<int64_t>(input.end - next, 0);
    for (int branch = 0; branch < branches; ++branch) {
        const int64_t from = next - d_wanted.delay(branch);
        const int64_t silent = std::clamp<int64_t>(d_input_first - from, 0, count);
        cfloat* out = std::fill_n(d_output.room(branch, count), silent, cfloat());
        if (silent == count)
            continue;
        const int64_t size = count - silent;
        const cfloat* in = input.from(from + silent).branch(branch);
        std::copy_n(in, size, out);
        d_cancellers[branch].apply(out, size);
        if (d_wanted.has_blanks())
            for (int64_t i = 0; i < size; ++i)
                out[i] = in[i] == cfloat() ? cfloat() : out[i];
        if (d_wanted.swapped[branch])
            std::transform(out, out + size, out, [](cfloat x) { return std::conj(x); });
        if (branch == 1 && d_wanted.tuner_gap != 0)
            shift_frequency(-d_wanted.tuner_gap / (4 * pi), next + silent, out, size, out);
    }
    d_output.commit(count);
}

} // namespace gr::pmod3d
