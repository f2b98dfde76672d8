// A 2x2 linear equaliser with two taps per symbol, for skew and short echoes.
#pragma once

#include "sync/flat_fit.h"
#include "sync/symbol_sampler.h"

namespace gr::pmod3d {

class normal_equations;

/// Trained by least squares. Every tap adds its share of the noise to the estimate, so groups of
/// taps are shrunk towards zero unless the data calls for them: a flat channel pays nothing.
class equalizer {
public:
    static constexpr size_t taps = 32;

    /// Fits the first `count` outputs to `wanted`, apart from a constant.
    void train(const symbol_sampler& input, dual_view wanted, size_t count);
    /// Likewise, where `wanted` is for the symbols at these positions.
    void train(const symbol_sampler& input, dual_view wanted, const std::vector<size_t>& positions);

    void apply(const symbol_sampler& input, size_t count, dual_samples& out) const;

    /// At `frequency` cycles per symbol.
    matrix2 response(double frequency) const;
    /// The SNR that the taps in use are expected to cost, for want of a longer training.
    double training_loss_db() const { return d_training_loss_db; }

private:
    void solve(normal_equations& system, dual_view wanted, size_t count);

    std::array<std::array<cfloat, 2>, taps> d_weights{};
    double d_training_loss_db = 0;
};

} // namespace gr::pmod3d
