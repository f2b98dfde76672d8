#include "input/tuner.h"

#include "dsp/rotation.h"

#include <cmath>

namespace gr::pmod3d {

tuner::tuner(const input_rate& rate, branch_offsets offsets, int64_t first_input, bool keeps_blanks,
             int used_branches)
    : d_step(rate.step()), d_keeps_blanks(keeps_blanks), d_next_input(first_input) {
    const double first_output = std::ceil(double(first_input) / d_step);
    d_output.restart(int64_t(first_output));
    for (int branch = 0; branch < used_branches; ++branch) {
        d_branches.push_back({offsets[branch], std::nullopt});
        if (d_step != 1)
            d_branches.back().filter.emplace(d_step, double(first_input) - first_output * d_step,
                                             rate.half_length);
    }
}

void tuner::follow(const sample_window& input) {
    // The input is processed in chunks, because the output buffer needs room for a whole chunk at
    // the input's rate.
    constexpr int64_t chunk = 1 << 14;
    while (d_next_input < input.end)
        take(input, std::min(chunk, input.end - d_next_input));
}

void tuner::take(const sample_window& input, size_t count) {
    // The resampler may produce one sample more than its ratio suggests.
    const auto room = size_t(double(count) / std::min(d_step, 1.0)) + 2;
    size_t added = count;
    for (int branch = 0; branch < branches; ++branch) {
        if (size_t(branch) >= d_branches.size()) {
            std::fill_n(d_output.room(branch, added), added, cfloat());
            continue;
        }
        auto& [offset, filter] = d_branches[branch];
        const cfloat* from = input.from(d_next_input).branch(branch);
        cfloat* to = d_output.room(branch, room);
        if (offset != 0) {
            shift_frequency(-offset, d_next_input, from, count, to);
            from = to;
        }
        if (filter) {
            filter->push(from, count);
            added = std::min(filter->available(), room);
            filter->pull(added, to);
            if (d_keeps_blanks)
                copy_blanks(input, branch, to, added);
        } else if (from != to) {
            std::copy_n(from, count, to);
        }
    }
    d_next_input += int64_t(count);
    d_output.commit(added);
}

void tuner::copy_blanks(const sample_window& input, int branch, cfloat* added, size_t count) const {
    const auto is_blank = [&](double time) {
        const int64_t index = std::llround(time * d_step);
        return index >= input.begin && *input.from(index).branch(branch) == cfloat();
    };
    const auto first = double(d_output.window().end);
    for (size_t i = 0; i < count; ++i)
        if (is_blank(first + double(i) - 0.25) && is_blank(first + double(i) + 0.25))
            added[i] = 0;
}

} // namespace gr::pmod3d
