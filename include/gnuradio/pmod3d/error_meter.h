#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/constellation_control.h>

namespace gr::pmod3d {

/// Counts errors. Its inputs are the sent sphere and phase labels, and then the received ones.
///
/// It follows the synchronizer's tag "frame" on the received labels, and the sent ones may come up
/// to 2^24 symbols ahead. figures() goes out on the port "figures" after each `report_every`
/// symbols, unless that is 0, and when the stream ends. The optional output has the BER so far,
/// after each 1000 received symbols and at the end.
class PMOD3D_API error_meter : virtual public gr::block, public constellation_control {
public:
    using sptr = std::shared_ptr<error_meter>;
    static sptr make(const constellation::sptr& c, uint64_t report_every = 0,
                     const std::string& name = "");

    /// A dictionary of the totals since the last reset(): "symbols", "symbol_errors", "bit_errors",
    /// "ber", "ser", "sphere_ber", "phase_ber", "throughput" in bits per symbol, "missed_symbols"
    /// and "skipped_symbols", the meter's "name" if it has one, and its "problem" if it sees one.
    /// The rates are NaN until a symbol is counted. set_constellation() starts the totals anew too.
    virtual pmt::pmt_t figures() const = 0;
    virtual void reset() = 0;
};

} // namespace gr::pmod3d
