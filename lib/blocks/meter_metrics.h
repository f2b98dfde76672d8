// Converts the error meter's totals to rates, and to the dictionary that the meter publishes.
#pragma once

#include "modem/label_comparator.h"

#include <pmt/pmt.h>

namespace gr::pmod3d {

/// Returns NaN until a symbol is counted, so that a dead link does not show a BER of 0.
double bit_error_rate(const comparison_totals& totals, const constellation& c);

/// Returns the dictionary of error_meter::figures(). An empty `name` or `problem` is left out.
pmt::pmt_t meter_metrics(const comparison_totals& totals, const constellation& c,
                         const std::string& name, const std::string& problem);

} // namespace gr::pmod3d
