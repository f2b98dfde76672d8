#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/roll_off.h>
#include <gnuradio/pmod3d/types.h>

#include <map>

namespace gr::pmod3d {

/// Packs symbols of any constellation into pulse-shaped frames, from which a synchronizer recovers
/// them. The inputs are H and V at one sample per symbol, with a mean energy of about 1. Rates are
/// in Hz.
///
/// `frame_symbols` is the number of input symbols per frame, a multiple of 8 up to 65536. A
/// stream's last frame may be shorter. `pilots` is "dense" or "sparse". Each frame is a burst from
/// a "tx_sob" tag to a "tx_eob" tag. If `continuous` is true, there are no such tags, and zeros
/// fill the time in which the input has no symbols.
///
/// A symbol that is NaN or infinite is sent as zeros. A symbol that would exceed the radio's full
/// scale is clipped.
class PMOD3D_API framer : virtual public gr::block {
public:
    using sptr = std::shared_ptr<framer>;
    static sptr make(int frame_symbols = 4096, double symbol_rate = 500e3, double sample_rate = 1e6,
                     const std::string& pilots = "dense", bool continuous = false,
                     double roll_off = default_roll_off);

    /// The totals so far: "frames", "symbols", "symbols_not_finite" and "symbols_clipped".
    virtual std::map<std::string, uint64_t> counts() const = 0;
};

} // namespace gr::pmod3d
