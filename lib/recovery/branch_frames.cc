#include "recovery/branch_frames.h"

#include "input/corrector.h"
#include "input/tuner.h"

namespace gr::pmod3d {
namespace {

bool are_one_frame(const detection& a, const detection& b) {
    return a.word == b.word && std::abs(a.lock.start - b.lock.start) < branch_frames::pairing_reach;
}

} // namespace

branch_frames::branch_frames(const sample_window& window, size_t most)
    : d_frames{detect_frames(window, 0, most), detect_frames(window, 1, most)} {}

bool branch_frames::has_partner(const detection& frame, int branch) const {
    return std::any_of(in(1 - branch).begin(), in(1 - branch).end(),
                       [&](const detection& other) { return are_one_frame(frame, other); });
}

std::optional<double> branch_frames::mean_difference(double frame_lock::*part) const {
    double total = 0, pairs = 0;
    for (const detection& h : d_frames[0]) {
        for (const detection& v : d_frames[1]) {
            if (are_one_frame(h, v)) {
                total += v.lock.*part - h.lock.*part;
                ++pairs;
            }
        }
    }
    return pairs > 0 ? std::optional(total / pairs) : std::nullopt;
}

std::optional<sighting> detect_at(const sample_window& input, const input_rate& rate, double offset,
                                  int branch) {
    thread_local spur_search search;
    const dual_view alone(input.samples.branch(branch), input.samples.branch(branch));
    tuner tuned(rate, {offset, offset}, input.begin, false, 1);
    tuned.follow({alone, input.begin, input.end});
    const sample_window window = tuned.output().stream();
    const sample_window latest = window.last(spur_search::useful_samples);
    corrections wanted;
    wanted.spurs[0] = search.find(latest.samples.h, latest.size());
    corrector cleaned(wanted, window, window.begin);
    cleaned.follow(window);
    const std::vector<detection> seen = detect_frames(cleaned.output().window(), 0, 1);
    return seen.empty() ? std::nullopt : std::optional<sighting>({seen.front(), wanted.spurs[0]});
}

} // namespace gr::pmod3d
