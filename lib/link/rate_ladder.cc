#include "link/rate_ladder.h"

#include "kernels/shipped_data.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

/// Over the GMI threshold, for the code, the synchronisation and the error of the estimate.
constexpr double margin_db = 2.0;
constexpr double spread_step_db = 3;

} // namespace

frame_format best_format(const frame_format& current, double snr_db, double spread_db) {
    // Each row: sphere bits, phase bits, code, and the threshold at each spread.
    static const std::vector<std::vector<double>> ladders[2] = {shipped_rows("ladder", {0}),
                                                                shipped_rows("ladder", {1})};
    frame_format best = current;
    std::pair<double, double> best_merit{-1, 0};
    for (const std::vector<double>& row : ladders[current.optimized]) {
        const auto last = double(row.size() - 4);
        const double place = spread_db > 0 ? std::min(spread_db / spread_step_db, last) : 0.0;
        const auto below = size_t(std::min(place, last - 1));
        const double needed =
            row[3 + below] + (row[4 + below] - row[3 + below]) * (place - double(below));
        const frame_format format{int(row[0]), int(row[1]), current.optimized, int(row[2]),
                                  current.length};
        const int carried = format.bits_per_symbol() * (48 - format.check_rows());
        const std::pair<double, double> merit{snr_db >= needed + margin_db ? carried : 0, -needed};
        if (merit > best_merit)
            best = format, best_merit = merit;
    }
    return best;
}

} // namespace gr::pmod3d
