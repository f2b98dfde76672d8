#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pmod3d/roll_off.h>
#include <gnuradio/pmod3d/types.h>

#include <map>

namespace gr::pmod3d {

/// Any symbols on H and V, at one sample per symbol and a mean energy of about 1, to shaped frames
/// that a synchronizer turns back into those symbols.
///
/// `frame_symbols` is a multiple of 8 up to 65536, and a stream's last frame may be shorter.
/// `pilots` is "dense" or "sparse". Each frame is a burst from "tx_sob" to "tx_eob". With
/// `continuous`, there are no such tags, and silence fills the time in which symbols are lacking.
///
/// A symbol that is NaN or infinite is sent as zeros, and one that would pass full scale is
/// clipped.
class PMOD3D_API framer : virtual public gr::block {
public:
    using sptr = std::shared_ptr<framer>;
    static sptr make(int frame_symbols = 4096, double symbol_rate = 500e3, double sample_rate = 1e6,
                     const std::string& pilots = "dense", bool continuous = false,
                     double roll_off = default_roll_off);

    /// "frames", "symbols", "symbols_not_finite" and "symbols_clipped", so far.
    virtual std::map<std::string, uint64_t> counts() const = 0;
};

} // namespace gr::pmod3d
