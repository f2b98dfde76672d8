// The channel's fading stage, which chooses the simplest model that the settings allow.
#pragma once

#include "channel/land_mobile.h"

#include <functional>

namespace gr::pmod3d {

/// Writes the next gains of a Rician fading that is common to H and V.
using common_fading = std::function<void(cfloat* gains, size_t count)>;
using common_fading_maker = std::function<common_fading(const radio_settings&)>;

class fading {
public:
    /// Without `make_common`, the land mobile model serves for that case too.
    explicit fading(common_fading_maker make_common) : d_make_common(std::move(make_common)) {}

    void configure(const radio_settings& settings);
    /// Fades the next samples, in place.
    void apply(cfloat* h, cfloat* v, size_t count);

private:
    common_fading_maker d_make_common;
    radio_settings d_settings;
    /// At most one of these two is in use.
    common_fading d_common;
    std::optional<land_mobile> d_land_mobile;
    std::vector<cfloat> d_gains;
};

} // namespace gr::pmod3d
