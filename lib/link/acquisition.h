// From a hint to a frame: correlates with the known preamble over time and frequency, refines
// both, and decodes the header.
#pragma once

#include "link/flat_fit.h"
#include "link/preamble_search.h"

namespace gr::pmod3d {

struct frame_lock {
    double start;     ///< the sample of the first symbol
    double frequency; ///< radians a symbol
};

class acquisition {
public:
    /// How many samples from the hint on are used.
    static constexpr int64_t samples_needed = 2 * (training_symbols + 11);

    /// Nothing if there is no preamble at the hint.
    std::optional<frame_lock> confirm(const sample_window& samples, const preamble_hint& hint);

    /// Nothing if the header's CRC fails. Otherwise `lock` is refined, and `training` holds the
    /// preamble and the header.
    std::optional<uint32_t> read_header(const sample_window& samples, frame_lock& lock,
                                        dual_samples& training);

private:
    /// Improves `lock` by comparing the sampler's output with known symbols.
    void refine(const dual_samples& known, frame_lock& lock);
    dual_view on_time() const { return {d_sampler.stream(0, false), d_sampler.stream(1, false)}; }

    symbol_sampler d_sampler;
    dual_samples d_scratch;
};

} // namespace gr::pmod3d
