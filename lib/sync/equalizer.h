// A fractionally spaced 2x2 linear equaliser, with taps half a symbol apart. It separates the two
// polarizations, and compensates a small inter-channel delay and short multipath echoes.
#pragma once

#include "sync/flat_fit.h"
#include "sync/symbol_sampler.h"

namespace gr::pmod3d {

class normal_equations;

/// The equaliser is trained by least squares. Every estimated tap adds noise, so the taps are
/// divided into groups by their purpose. The first group is the centre taps of H and of V, which
/// are enough for a flat channel. The next ones are for inter-channel delay and for echoes. Each
/// group but the first is shrunk towards zero unless the data show that it is needed. A flat
/// channel therefore loses no SNR to the extra taps.
class equalizer {
public:
    /// The taps for each output: 16 samples each of H and of V, from 4.5 symbols before to 3 after
    /// the symbol.
    static constexpr size_t taps = 32;

    /// Chooses the taps so that the first `count` outputs match `wanted`, apart from a constant
    /// offset.
    void train(const symbol_sampler& input, dual_view wanted, size_t count);
    /// Trains on the symbols at `positions` instead. wanted[k] is the target for symbol
    /// positions[k].
    void train(const symbol_sampler& input, dual_view wanted, const std::vector<size_t>& positions);

    /// Writes the equalised values of the first `count` symbols to `out`.
    void apply(const symbol_sampler& input, size_t count, dual_samples& out) const;

    /// Returns the 2x2 frequency response at `frequency`, in cycles per symbol.
    matrix2 response(double frequency) const;
    /// Returns the SNR loss, in dB, that is expected from estimating the active taps on a finite
    /// training.
    double training_loss_db() const { return d_training_loss_db; }

private:
    void solve(normal_equations& system, dual_view wanted, size_t count);

    std::array<std::array<cfloat, 2>, taps> d_weights{};
    double d_training_loss_db = 0;
};

} // namespace gr::pmod3d
