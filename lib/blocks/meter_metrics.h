// The error meter's totals as rates, and as its message.
#pragma once

#include "modem/label_comparator.h"

#include <pmt/pmt.h>

namespace gr::pmod3d {

/// NaN until a symbol is counted, so that a dead link does not read as a perfect one.
double bit_error_rate(const comparison_totals& totals, const constellation& c);

/// A dictionary. The `name` and the `problem` are left out if they are empty.
pmt::pmt_t meter_metrics(const comparison_totals& totals, const constellation& c,
                         const std::string& name, const std::string& problem);

} // namespace gr::pmod3d
