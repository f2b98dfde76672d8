#include "frame/demodulation.h"

namespace gr::pmod3d {

std::string cascade_refusal(const frame_format& format) {
    const std::string reason =
        format.is_pmod() && format.packing == packing_kind::coded
            ? "a coded packing has no sphere bits for the cascade receiver to find first"
            : cascade_detector::warning(format.symbols());
    return reason.empty() ? reason : reason + ", so the joint receiver takes these frames";
}

// Only coded frames of version 2 get the more accurate quick-sum LLRs. Version 1's packings and
// rates would gain little from them. Without a code, the signs of max-log LLRs are the decisions of
// the paper's joint receiver.
demodulation::demodulation(const frame_format& format, bool cascade)
    : d_symbols(format.symbols()), d_cascade(cascade && cascade_refusal(format).empty()),
      d_rule(format.version() == 2 && format.rate.is_coded() ? llr_rule::quick_sums
                                                             : llr_rule::max_log) {}

soft_detector demodulation::detector(const matrix2& channel, double snr_db) const {
    if (d_cascade)
        return soft_detector::cascade(d_symbols, channel, snr_db);
    return {d_symbols, channel, snr_db, d_rule};
}

} // namespace gr::pmod3d
