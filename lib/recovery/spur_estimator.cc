#include "recovery/spur_estimator.h"

namespace gr::pmod3d {

bool has_strong_spur(const corrections& wanted) {
    constexpr double hiding_level = 0.3;
    const auto is_strong = [](const std::vector<spur>& spurs) {
        return !spurs.empty() && spurs.front().level > hiding_level;
    };
    return is_strong(wanted.spurs[0]) || is_strong(wanted.spurs[1]);
}

bool spur_estimator::renew(const sample_window& input, const sample_window& corrected,
                           corrections& wanted) {
    const sample_window left = corrected.last(spur_search::useful_samples);
    const sample_window latest = input.last(spur_search::useful_samples);
    bool are_new = false;
    for (int branch = 0; branch < branches; ++branch) {
        if (!d_search.has_line(left.samples.branch(branch), left.size()))
            continue;
        wanted.spurs[branch] = d_search.find(latest.samples.branch(branch), latest.size());
        are_new |= !wanted.spurs[branch].empty();
    }
    return are_new;
}

sample_window spur_estimator::without_spurs(const corrections& wanted, const sample_window& input,
                                            int64_t first) {
    if (!wanted.has_spurs() && first - sample_buffer::lead_in >= input.begin)
        return input.since(first - sample_buffer::lead_in);
    corrector cleaned({wanted.spurs}, input, std::max(first, input.begin), std::move(d_cleaned));
    cleaned.follow(input);
    d_cleaned = std::move(cleaned.output());
    return d_cleaned.window();
}

} // namespace gr::pmod3d
