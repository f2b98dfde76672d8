#include "sync/residual_interference.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {

double residual_interference_db(const channel_tracker& tracker) {
    // In symbols. `reach` is the number of neighbours on each side, which is about as far as the
    // equaliser's taps extend. Over longest_span symbols, noise alone contributes 0.003 dB.
    constexpr size_t reach = 4, longest_span = 4096;
    const size_t span = std::min(tracker.errors().size() - 2 * reach, longest_span);
    const size_t first = (tracker.errors().size() - span) / 2;
    const dual_view errors = dual_view(tracker.errors()) + first;
    const dual_view symbols = tracker.symbols();
    const matrix2 white_errors = whitener(cross_moment(errors, errors, span));
    const matrix2 white_symbols = whitener(cross_moment(symbols + first, symbols + first, span));

    const double by_chance = branches * branches / double(span);
    double explained = 0;
    for (size_t neighbour = first - reach; neighbour <= first + reach; ++neighbour) {
        if (neighbour == first)
            continue;
        const matrix2 cross = cross_moment(errors, symbols + neighbour, span);
        const matrix2 coherence = multiply(multiply(white_errors, cross), adjoint(white_symbols));
        explained += (energy(coherence) - by_chance) / branches;
    }
    return 10 * std::log10(1 + std::max(explained, 0.0));
}

} // namespace gr::pmod3d
