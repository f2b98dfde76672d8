#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/constellation_control.h>

namespace gr::pmod3d {

/// Measures bit and symbol error rates. Inputs 0 and 1 are the sent sphere and phase labels, and
/// inputs 2 and 3 are the received ones.
///
/// The meter aligns the two streams by the synchronizer's tag "frame" on the received labels. The
/// sent labels may be up to 2^24 symbols ahead. The port "figures" publishes figures() after every
/// `report_every` symbols, unless that is 0, and when the stream ends. The optional stream output
/// has the BER so far, after every 1000 received symbols and at the end.
class PMOD3D_API error_meter : virtual public gr::block, public constellation_control {
public:
    using sptr = std::shared_ptr<error_meter>;
    static sptr make(const constellation::sptr& c, uint64_t report_every = 0,
                     const std::string& name = "");

    /// A dictionary of the totals since the last reset() or set_constellation(): "symbols",
    /// "symbol_errors", "bit_errors", "ber", "ser", "sphere_ber", "phase_ber", "throughput" in bits
    /// per symbol, "missed_symbols" and "skipped_symbols". The rates are NaN until a symbol is
    /// counted. It also has the meter's "name" if there is one, and a "problem" while the meter
    /// sees one.
    virtual pmt::pmt_t figures() const = 0;
    virtual void reset() = 0;
};

} // namespace gr::pmod3d
