#include "blocks/meter_metrics.h"

#include "blocks/messages.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// Returns errors per bit, or NaN without symbols. A label of 0 bits has a rate of 0.
double rate(uint64_t errors, uint64_t symbols, int bits) {
    return symbols > 0 ? double(errors) / double(symbols * std::max(bits, 1)) : NAN;
}

} // namespace

double bit_error_rate(const comparison_totals& totals, const constellation& c) {
    const error_counts& errors = totals.errors;
    return rate(errors.sphere_bit_errors + errors.phase_bit_errors, errors.symbols,
                c.bits_per_symbol());
}

pmt::pmt_t meter_metrics(const comparison_totals& totals, const constellation& c,
                         const std::string& name, const std::string& problem) {
    const auto& [errors, missed, skipped] = totals;
    const double ser = rate(errors.symbol_errors, errors.symbols, 1);
    // In a coded packing no bit belongs to the state or to the phase alone, so neither has a BER.
    const uint64_t split_symbols = c.packing() == "coded" ? 0 : errors.symbols;
    const std::pair<const char*, double> rates[] = {
        {"throughput", c.bits_per_symbol() * (1 - ser)},
        {"phase_ber", rate(errors.phase_bit_errors, split_symbols, c.phase_bits())},
        {"sphere_ber", rate(errors.sphere_bit_errors, split_symbols, c.sphere_bits())},
        {"ser", ser},
        {"ber", bit_error_rate(totals, c)}};
    const std::pair<const char*, uint64_t> counts[] = {
        {"skipped_symbols", skipped},
        {"missed_symbols", missed},
        {"bit_errors", errors.sphere_bit_errors + errors.phase_bit_errors},
        {"symbol_errors", errors.symbol_errors},
        {"symbols", errors.symbols}};
    pmt::pmt_t made = pmt::make_dict();
    for (const auto& [key, count] : counts)
        prepend(made, key, pmt::from_long(long(count)));
    for (const auto& [key, value] : rates)
        prepend(made, key, pmt::from_double(value));
    for (const auto& [key, text] : {std::pair("problem", problem), std::pair("name", name)})
        if (!text.empty())
            prepend(made, key, pmt::mp(text));
    return made;
}

} // namespace gr::pmod3d
