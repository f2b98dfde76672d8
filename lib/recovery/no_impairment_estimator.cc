// Proposes to do without the corrections. The delay stays, as only a new one can be compared with
// it.
#include "recovery/estimator.h"

namespace gr::pmod3d {

proposals estimate_no_impairment(evidence& seen) {
    // What was only just chosen has had its trial.
    if (!(seen.current == seen.source.in_use()))
        return {};
    corrections plain;
    plain.lag = seen.current.lag;
    plain.offsets =
        seen.asked.heard_until ? seen.current.offsets : seen.source.configured_offsets();
    corrections blanked = plain;
    blanked.pulse_share = seen.current.pulse_share;
    return blanked == plain ? proposals{{plain}} : proposals{{blanked}, {plain}};
}

} // namespace gr::pmod3d
