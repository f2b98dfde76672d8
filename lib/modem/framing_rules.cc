#include "modem/framing_rules.h"

#include <cmath>
#include <iomanip>
#include <sstream>
#include <stdexcept>

namespace gr::pmod3d {

size_t checked_frame_symbols(int symbols) {
    constexpr auto step = int(stream_segment::alignment), most = int(stream_segment::most_symbols);
    if (symbols < step || symbols > most || symbols % step != 0)
        throw std::invalid_argument("frame_symbols must be a multiple of " + std::to_string(step) +
                                    " from " + std::to_string(step) + " to " +
                                    std::to_string(most) + ", not " + std::to_string(symbols));
    return symbols;
}

frame_format format_for_symbols(const std::string& pilots) {
    if (pilots != "dense" && pilots != "sparse")
        throw std::invalid_argument("pilots must be 'dense' or 'sparse', not '" + pilots + "'");
    frame_format format;
    format.set_pilots(pilots);
    return format;
}

std::string weak_symbols_warning(double energy) {
    std::ostringstream text;
    text << "the symbols have a mean energy of " << std::setprecision(2) << energy
         << ", where the pilots have 1. Their Es/N0 is " << std::lround(-10 * std::log10(energy))
         << " dB under what a synchronizer reports. Scale them to a mean energy of 1 over H and V "
            "together";
    return text.str();
}

} // namespace gr::pmod3d
