#include "modem/rate_ladder.h"

#include "kernels/shipped_data.h"

#include <algorithm>
#include <cmath>

namespace gr::pmod3d {
namespace {

/// Over the GMI threshold, for the code, the synchronisation and the error of the estimate.
constexpr double margin_db = 2.0;
constexpr double spread_step_db = 3;

/// A row of data/ladder.csv.
struct rung {
    frame_format format;
    /// The GMI threshold at each step of the spread, from 0 dB on.
    std::vector<double> thresholds_db;

    double threshold_db(double spread_db) const {
        const auto last = double(thresholds_db.size() - 1);
        const double place = spread_db > 0 ? std::min(spread_db / spread_step_db, last) : 0.0;
        const auto below = size_t(std::min(place, last - 1));
        const double rise = thresholds_db[below + 1] - thresholds_db[below];
        return thresholds_db[below] + rise * (place - double(below));
    }

    /// In whole units, so that formats which carry as much compare equal.
    int information() const {
        return format.bits_per_symbol() * (ldpc_graph::columns - format.rate().check_rows);
    }
};

std::vector<rung> read_ladder(bool optimized) {
    enum column { sphere_bits, phase_bits, code, first_threshold };
    std::vector<rung> ladder;
    for (const std::vector<double>& cells : shipped_rows("ladder", {double(optimized)})) {
        frame_format format;
        format.optimized = optimized;
        format.sphere_bits = int(cells[sphere_bits]);
        format.phase_bits = int(cells[phase_bits]);
        format.code = size_t(cells[code]);
        ladder.push_back({format, {cells.begin() + first_threshold, cells.end()}});
    }
    return ladder;
}

} // namespace

frame_format best_format(const frame_format& current, double snr_db, double spread_db) {
    static const std::vector<rung> paper = read_ladder(false);
    static const std::vector<rung> optimized = read_ladder(true);
    const std::vector<rung>& ladder = current.optimized ? optimized : paper;

    // What a format delivers here comes first, and then how little it needs.
    const auto merit = [&](const rung& candidate) {
        const double needed = candidate.threshold_db(spread_db);
        return std::pair(snr_db >= needed + margin_db ? candidate.information() : 0, -needed);
    };
    frame_format best = ladder.front().format;
    auto best_merit = merit(ladder.front());
    for (const rung& candidate : ladder) {
        if (const auto its_merit = merit(candidate); its_merit > best_merit) {
            best = candidate.format;
            best_merit = its_merit;
        }
    }
    best.length = current.length;
    return best;
}

} // namespace gr::pmod3d
