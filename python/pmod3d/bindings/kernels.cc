// The kernels on NumPy arrays. All run with the GIL released.
#include "conversions.h"

#include "channel/symbol_level.h"
#include "kernels/label_table.h"
#include "kernels/mapping.h"
#include "kernels/stokes.h"
#include "kernels/symbol_channel.h"
#include "kernels/targets.h"

namespace gr::pmod3d::bindings {
namespace {

/// Runs work(first, second) to fill two new arrays.
template <class T, class Work>
py::tuple fill_pair(py::ssize_t count, Work work) {
    array<T> first(count), second(count);
    without_gil([&, a = first.mutable_data(), b = second.mutable_data()] { work(a, b); });
    return py::make_tuple(first, second);
}

template <class Work>
array<float> fill_rows(py::ssize_t count, py::ssize_t width, Work work) {
    array<float> rows({count, width});
    without_gil([&, data = rows.mutable_data()] { work(data); });
    return rows;
}

struct label_pair {
    label_pair(const constellation& c, const py::object& sphere_in, const py::object& phase_in)
        : sphere(to_labels(sphere_in, c.sphere_bits(), "sphere label")),
          phase(to_labels(phase_in, c.phase_bits(), "phase label")),
          count(common_length(sphere, phase, "sphere and phase")) {}

    label_view view() const { return {sphere.data(), phase.data()}; }

    array<uint8_t> sphere, phase;
    py::ssize_t count;
};

label_table table_of(const constellation& c) { return {c.phase_bits(), c.labels()}; }

py::tuple split_bits(const constellation& c, const py::object& data, bool packed) {
    const int item_bits = packed ? 8 : 1, bits = c.bits_per_symbol();
    const auto items = to_labels(data, item_bits, packed ? "byte" : "bit");
    const py::ssize_t count = (items.size() * item_bits + bits - 1) / bits;
    return fill_pair<uint8_t>(count, [&](uint8_t* sphere, uint8_t* phase) {
        bit_regrouper regrouper(item_bits, bits);
        const size_t whole = regrouper.regroup(items.data(), items.size(), sphere, count).produced;
        regrouper.pad();
        regrouper.regroup(nullptr, 0, sphere + whole, count - whole);
        table_of(c).split(sphere, count, sphere, phase);
    });
}

array<uint8_t> merge_bits(const constellation& c, const py::object& sphere, const py::object& phase,
                          bool packed) {
    const label_pair in(c, sphere, phase);
    const int item_bits = packed ? 8 : 1;
    array<uint8_t> items(in.count * c.bits_per_symbol() / item_bits);
    without_gil([&, out = items.mutable_data()] {
        std::vector<uint8_t> patterns(in.count);
        table_of(c).join(in.view(), in.count, patterns.data());
        bit_regrouper(c.bits_per_symbol(), item_bits)
            .regroup(patterns.data(), in.count, out, items.size());
    });
    return items;
}

py::tuple modulate(const constellation& c, const py::object& sphere, const py::object& phase) {
    const label_pair in(c, sphere, phase);
    return fill_pair<cfloat>(in.count, [&](cfloat* h, cfloat* v) {
        symbol_mapper(c).map(in.sphere.data(), in.phase.data(), in.count, h, v);
    });
}

py::tuple to_jones(const array<float>& stokes, const std::optional<samples>& phasors) {
    if (stokes.ndim() != 2 || stokes.shape(1) != 4)
        throw std::invalid_argument("stokes must have the shape (n, 4)");
    const py::ssize_t count = stokes.shape(0);
    if (phasors && (phasors->ndim() != 1 || phasors->size() != count))
        throw std::invalid_argument("phasors must be flat, with one item for each Stokes vector");
    return fill_pair<cfloat>(count, [&](cfloat* h, cfloat* v) {
        jones_from_stokes(stokes.data(), phasors ? phasors->data() : nullptr, count, h, v);
    });
}

array<float> to_stokes(const samples& h, const samples& v) {
    const py::ssize_t count = common_length(h, v, "h and v");
    return fill_rows(count, 4,
                     [&](float* out) { stokes_from_jones(h.data(), v.data(), count, out); });
}

py::tuple apply_channel(const samples& h, const samples& v, double snr_db, double xpd_db,
                        double pdl_db, const py::object& seed, const py::object& channel,
                        double rotation, double rotation_rate, uint64_t first,
                        std::optional<double> signal_power) {
    const py::ssize_t count = common_length(h, v, "h and v");
    symbol_level level(signal_power);
    const symbol_channel model(multiply(channel_matrix(xpd_db, pdl_db), to_matrix(channel)),
                               level.unit_snr_db(snr_db), to_seed(seed), rotation, rotation_rate);
    return fill_pair<cfloat>(count, [&](cfloat* out_h, cfloat* out_v) {
        if (model.adds_noise())
            level.check({h.data(), v.data()}, count);
        model.apply(first, h.data(), v.data(), count, out_h, out_v);
    });
}

template <class Detector>
py::tuple decide(const Detector& detector, const samples& h, const samples& v) {
    const py::ssize_t count = common_length(h, v, "h and v");
    return fill_pair<uint8_t>(count, [&](uint8_t* sphere, uint8_t* phase) {
        detector.detect(h.data(), v.data(), count, sphere, phase);
    });
}

py::tuple joint_demodulate(const constellation& c, const samples& h, const samples& v,
                           const py::object& channel) {
    return decide(joint_detector(c, to_matrix(channel)), h, v);
}

py::tuple cascade_demodulate(const constellation& c, const samples& h, const samples& v,
                             const py::object& channel, bool equalize, const std::string& filter,
                             const py::object& covariance) {
    const cascade_detector detector(c, to_matrix(channel),
                                    {equalize, filter, to_matrix(covariance, "noise_covariance")});
    warn(cascade_detector::warning(c));
    return decide(detector, h, v);
}

array<float> soft_demodulate(const constellation& c, const samples& h, const samples& v,
                             double snr_db, const py::object& channel, bool exact) {
    const py::ssize_t count = common_length(h, v, "h and v");
    const soft_detector detector(c, to_matrix(channel), snr_db,
                                 exact ? llr_rule::exact : llr_rule::max_log);
    return fill_rows(count, c.bits_per_symbol(),
                     [&](float* llrs) { detector.detect(h.data(), v.data(), count, llrs); });
}

} // namespace

void bind_kernels(py::module_& m) {
    m.def("split_bits", &split_bits, "c"_a, "data"_a, "packed"_a = true,
          "Bytes to (sphere labels, phase labels). Zeros complete the last symbol.");
    m.def("merge_bits", &merge_bits, "c"_a, "sphere"_a, "phase"_a, "packed"_a = true,
          "Labels to bytes. Bits that do not fill a last byte are dropped.");
    m.def("modulate", &modulate, "c"_a, "sphere"_a, "phase"_a, "Labels to (h, v).");
    m.def("stokes_to_jones", &to_jones, "stokes"_a, "phasors"_a = py::none(),
          "Stokes vectors, (n, 4), to (h, v).");
    m.def("jones_to_stokes", &to_stokes, "h"_a, "v"_a, "Fields to Stokes vectors, (n, 4).");
    m.def("apply_channel", &apply_channel, "h"_a, "v"_a, "snr_db"_a = INFINITY,
          "xpd_db"_a = INFINITY, "pdl_db"_a = 0.0, "seed"_a = py::none(), "channel"_a = py::none(),
          "rotation"_a = 0.0, "rotation_rate"_a = 0.0, "first"_a = 0, "signal_power"_a = py::none(),
          "What dual_pol_channel gives for these samples, had they begun at index `first`.");
    m.def("joint_demodulate", &joint_demodulate, "c"_a, "h"_a, "v"_a, "channel"_a = py::none(),
          "(sphere labels, phase labels) of the x that minimises |y - Hx|.");
    m.def("cascade_demodulate", &cascade_demodulate, "c"_a, "h"_a, "v"_a, "channel"_a = py::none(),
          "equalize"_a = true, "filter"_a = "mmse", "noise_covariance"_a = py::none(),
          "(sphere labels, phase labels) by the Stokes decision, then the phase.");
    m.def("soft_demodulate", &soft_demodulate, "c"_a, "h"_a, "v"_a, "snr_db"_a,
          "channel"_a = py::none(), "exact"_a = false, "LLRs, (n, bits), positive for 1.");
    m.def("simd_targets", &simd_targets, "The SIMD targets that run here, best first.");
    m.def("simd_target", &simd_target, "The SIMD target in use.");
    m.def("set_simd_target", &set_simd_target, "name"_a, "Forces a target, for the whole process.");
}

} // namespace gr::pmod3d::bindings
