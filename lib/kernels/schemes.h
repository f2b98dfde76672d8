// The schemes that 3D PMod is compared with. Frame headers refer to them by number, so their points
// must never change.
#pragma once

#include "kernels/modes.h"

#include <gnuradio/pmod3d/constellation.h>

namespace gr::pmod3d {

/// A frame header identifies a scheme by its number in this enum.
enum class scheme_kind : uint8_t {
    pmod,
    dual_qam,
    dual_qam_spaced,
    dual_psk,
    single_qam,
    single_psk,
    lam,
    switched_psk,
    switched_qam,
    rings,
    /// A user's own points. This scheme has no entry in scheme_names.
    custom,
};
inline constexpr std::array<const char*, 10> scheme_names = {
    "3d-pmod",    "dual-qam", "dual-qam-spaced", "dual-psk",    "single-qam",
    "single-psk", "lam",      "2d-pmod-psk",     "2d-pmod-qam", "rings"};

/// Throws std::invalid_argument unless `name` is one of scheme_names.
scheme_kind read_scheme(const std::string& name);

/// Returns the scheme's constellation of L*N points, which is built once and then cached. `packing`
/// applies only to 3D PMod.
const constellation::sptr& shipped_constellation(scheme_kind scheme, mode_size mode,
                                                 packing_kind packing = packing_kind::paper);

} // namespace gr::pmod3d
