// Proposes to remove the corrections, in case their impairment has ended. The inter-channel delay
// is kept, because it can be compared only with a new estimate of the delay.
#include "recovery/estimator.h"

namespace gr::pmod3d {

proposals estimate_no_impairment(evidence& seen) {
    // The proposals are compared with the corrections in use. If those are already plain, whatever
    // this examination has chosen has already won its trial against them.
    const corrections& in_use = seen.source.in_use();
    corrections plain;
    plain.lag = in_use.lag;
    plain.offsets = seen.asked.heard_until ? in_use.offsets : seen.source.configured_offsets();
    if (plain == in_use)
        return {};
    corrections blanked = plain;
    blanked.pulse_share = in_use.pulse_share;
    proposals found{{plain}};
    if (!(blanked == plain || blanked == in_use))
        found.insert(found.begin(), {blanked});
    // The frames before the suspect may have needed the corrections, and would then outweigh the
    // suspect in the trial. So the removal is also tried on the suspect alone.
    const std::optional<seen_frame>& suspect = seen.asked.suspect;
    if (suspect && suspect->verdict.has_failed() && seen.asked.unsettled.size() > 1 &&
        seen.current.lag == in_use.lag)
        found.push_back({plain, false, {{suspect->start(), 0}}, true});
    return found;
}

} // namespace gr::pmod3d
