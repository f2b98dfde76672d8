#include "modem/thresholds.h"

#include "kernels/shipped_data.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

/// The packet lengths in bytes of the columns of data/thresholds.csv. A packet needs a second
/// codeword from 4221 bytes on, and a third from 8445. The codewords are then shorter, so they need
/// more SNR. The very shortest packets get a lower code rate than requested.
constexpr double measured_lengths[] = {1, 2, 4, 8, 16, 64, 256, 1000, 4221, 8000, 8445, 16384};

/// The SNR that the codes of version 1 need above the GMI threshold, for a packet length in bytes.
struct gap {
    double length, db;
};
constexpr gap version1_gaps[] = {{1, 3.0}, {64, 2.5}, {256, 1.6}, {1000, 1.1}, {16384, 1.1}};

/// Reads the mode from a row of thresholds.csv or ladder.csv. `cells` begins after the packing's
/// column.
frame_format mode_of(packing_kind packing, const std::vector<double>& cells) {
    frame_format format;
    format.packing = packing;
    format.sphere_bits = int(cells[0]);
    format.phase_bits = int(cells[1]);
    return format;
}

constexpr size_t rate_cell = 2, first_threshold_cell = 3;

std::vector<rated_modcod> fastest_first(std::vector<rated_modcod> formats) {
    std::stable_sort(formats.begin(), formats.end(), [](const auto& a, const auto& b) {
        return a.format().information() > b.format().information();
    });
    return formats;
}

std::vector<rated_modcod> read_measured(packing_kind packing) {
    std::vector<rated_modcod> formats;
    for (const std::vector<double>& cells : shipped_rows("thresholds", {double(packing)})) {
        frame_format format = mode_of(packing, cells);
        format.rate.parts = int(cells[rate_cell]);
        format.pilots = pilot_pattern::sparse;
        std::vector<rated_modcod::point> points;
        for (const double length : measured_lengths)
            points.push_back({std::log(length), cells.at(first_threshold_cell + points.size())});
        formats.emplace_back(format, points);
    }
    return fastest_first(formats);
}

std::vector<rated_modcod> read_version1(packing_kind packing) {
    std::vector<rated_modcod> formats;
    for (const std::vector<double>& cells : shipped_rows("ladder", {double(packing)})) {
        frame_format format = mode_of(packing, cells);
        format.rate = version1_rates.at(size_t(cells[rate_cell]));
        std::vector<rated_modcod::point> points;
        for (const gap& each : version1_gaps)
            points.push_back({std::log(each.length), cells[first_threshold_cell] + each.db});
        formats.emplace_back(format, points);
    }
    return fastest_first(formats);
}

const std::vector<rated_modcod>& ladder_of(packing_kind packing) {
    static const std::array<std::vector<rated_modcod>, packing_names.size()> ladders = {
        read_version1(packing_kind::paper), read_version1(packing_kind::optimized),
        read_measured(packing_kind::coded)};
    return ladders[size_t(packing)];
}

/// Returns the MODCODs with measured thresholds: an uncoded one with the optimized packing, which
/// is the fastest, followed by those of the coded packings.
const std::vector<rated_modcod>& measured_modcods() {
    static const auto formats = [] {
        std::vector<rated_modcod> all = read_measured(packing_kind::optimized);
        const std::vector<rated_modcod>& coded = ladder_of(packing_kind::coded);
        all.insert(all.end(), coded.begin(), coded.end());
        return all;
    }();
    return formats;
}

const rated_modcod& most_robust(double log_length) {
    const std::vector<rated_modcod>& formats = measured_modcods();
    return *std::min_element(formats.begin(), formats.end(), [&](const auto& a, const auto& b) {
        return a.threshold_db(log_length) < b.threshold_db(log_length);
    });
}

double least_snr_db(double length) {
    return most_robust(std::log(length)).threshold_db(std::log(length));
}

} // namespace

double rated_modcod::threshold_db(double log_length) const {
    const auto is_shorter = [&](const point& each) { return each.log_length < log_length; };
    const auto above = std::partition_point(d_points.begin() + 1, d_points.end() - 1, is_shorter);
    const point& below = *(above - 1);
    const double share = (log_length - below.log_length) / (above->log_length - below.log_length);
    return below.snr_db + share * (above->snr_db - below.snr_db);
}

const std::vector<rated_modcod>& ladder_from(const frame_format& current) {
    const frame_format& uncoded = measured_modcods().front().format();
    const bool is_by_snr = current.version() == 2 && current.is_coded_like(uncoded);
    return ladder_of(is_by_snr ? packing_kind::coded : current.packing);
}

double least_threshold_db(const frame_format& format, size_t length) {
    const std::vector<rated_modcod>& ladder = ladder_from(format);
    auto rated = std::find_if(ladder.begin(), ladder.end(), [&](const rated_modcod& each) {
        return each.format().is_coded_like(format);
    });
    if (rated == ladder.end())
        rated = std::find_if(ladder.begin(), ladder.end() - 1, [&](const rated_modcod& each) {
            return each.format().information() <= format.information();
        });
    return rated->threshold_db(std::log(double(std::max<size_t>(length, 1))));
}

frame_format fastest_modcod(double snr_db, size_t length) {
    const double log_length = std::log(double(length));
    const rated_modcod* best = &most_robust(log_length);
    const auto merit = [&](const rated_modcod& each) {
        return std::pair(each.format().information(), -each.threshold_db(log_length));
    };
    for (const rated_modcod& each : measured_modcods())
        if (each.threshold_db(log_length) <= snr_db && merit(each) > merit(*best))
            best = &each;
    frame_format format = best->format();
    format.length = length;
    return format;
}

void require_usable_snr(double snr_db, size_t length) {
    const double least = least_snr_db(double(length));
    if (!(snr_db >= least))
        throw std::invalid_argument("no format works at an SNR of " + show(snr_db) +
                                    " dB: the least is " + show(std::ceil(least * 100) / 100) +
                                    " dB, for packets of " + std::to_string(length) + " bytes");
}

void require_usable_snr(double snr_db) {
    const auto needs_less = [](double a, double b) { return least_snr_db(a) < least_snr_db(b); };
    const double* best =
        std::min_element(std::begin(measured_lengths), std::end(measured_lengths), needs_less);
    require_usable_snr(snr_db, size_t(*best));
}

} // namespace gr::pmod3d
