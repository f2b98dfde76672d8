// Binds the kernels as functions on NumPy arrays, which run with the GIL released. Their docstrings
// are in kernels.pyi.
#include "conversions.h"

#include "channel/symbol_level.h"
#include "kernels/label_table.h"
#include "kernels/mapping.h"
#include "kernels/per_symbol_channel.h"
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

/// Holds the symbols together with the argument `channel`, which is either one matrix for all
/// symbols or one matrix per symbol.
class channel_input {
public:
    channel_input(const samples& h, const samples& v, const py::object& channel)
        : d_symbols{h.data(), v.data(), nullptr, size_t(common_length(h, v, "h and v"))} {
        if (channel.is_none())
            return;
        const py::array given = py::array::ensure(channel);
        const std::string shape = shape_of(given);
        const std::string wanted = "(" + std::to_string(count()) + ", 2, 2)";
        if (shape == "(2, 2)") {
            d_fixed = to_matrix(given);
            require_finite(d_fixed, "channel");
        } else if (shape == wanted && (d_matrices = samples::ensure(given))) {
            d_varies = true;
            d_symbols.matrices = d_matrices.data();
        } else {
            const char* advice = ". A frame's symbols are already equalised, so give its "
                                 "noise_covariance and no channel";
            throw std::invalid_argument(
                "channel must be a 2x2 matrix of numbers, or have the shape " + wanted +
                " for a matrix per symbol, not " + shape + (shape == "(4,)" ? advice : ""));
        }
    }

    py::ssize_t count() const { return py::ssize_t(d_symbols.count); }
    bool varies() const { return d_varies; }
    /// The matrix for all symbols, or the identity if each symbol has its own.
    const matrix2& fixed() const { return d_fixed; }
    const symbols_and_matrices& each() const { return d_symbols; }

private:
    symbols_and_matrices d_symbols;
    matrix2 d_fixed = identity_matrix;
    samples d_matrices;
    bool d_varies = false;
};

py::tuple apply_channel(const samples& h, const samples& v, double snr_db, double xpd_db,
                        double pdl_db, const py::object& seed, const py::object& channel,
                        double rotation, double rotation_rate, uint64_t first,
                        std::optional<double> signal_power) {
    const channel_input in(h, v, channel);
    symbol_level level(signal_power);
    const matrix2 matrix = multiply(channel_matrix(xpd_db, pdl_db), in.fixed());
    // The rotation acts first. With one matrix per symbol it needs a pass of its own, because those
    // matrices come between the rotation and the PDL, XPD and noise.
    const symbol_channel rotator(identity_matrix, INFINITY, 0, rotation, rotation_rate);
    const symbol_channel model(matrix, level.unit_snr_db(snr_db), to_seed(seed),
                               in.varies() ? 0 : rotation, in.varies() ? 0 : rotation_rate);
    return fill_pair<cfloat>(in.count(), [&](cfloat* out_h, cfloat* out_v) {
        const auto [in_h, in_v, matrices, count] = in.each();
        if (model.adds_noise())
            level.check({in_h, in_v}, count);
        if (!in.varies())
            return model.apply(first, in_h, in_v, count, out_h, out_v);
        rotator.apply(first, in_h, in_v, count, out_h, out_v);
        apply_matrices({out_h, out_v, matrices, count}, out_h, out_v);
        model.apply(first, out_h, out_v, count, out_h, out_v);
    });
}

py::tuple joint_demodulate(const constellation& c, const samples& h, const samples& v,
                           const py::object& channel, const py::object& noise_covariance) {
    const channel_input in(h, v, channel);
    const matrix2 covariance = to_matrix(noise_covariance, "noise_covariance");
    return fill_pair<uint8_t>(in.count(), [&](uint8_t* sphere, uint8_t* phase) {
        if (in.varies())
            return detect_joint(c, in.each(), covariance, sphere, phase);
        joint_detector::in_noise(c, covariance, in.fixed())
            .detect(h.data(), v.data(), in.count(), sphere, phase);
    });
}

py::tuple cascade_demodulate(const constellation& c, const samples& h, const samples& v,
                             const py::object& channel, bool equalize, const std::string& filter,
                             const py::object& covariance) {
    const channel_input in(h, v, channel);
    const cascade_options options{equalize, filter, to_matrix(covariance, "noise_covariance")};
    const cascade_detector detector(c, in.fixed(), options);
    warn(cascade_detector::warning(c));
    return fill_pair<uint8_t>(in.count(), [&](uint8_t* sphere, uint8_t* phase) {
        if (in.varies())
            return detect_cascade(c, in.each(), options, sphere, phase);
        detector.detect(h.data(), v.data(), in.count(), sphere, phase);
    });
}

matrix2 covariance_of(std::optional<double> snr_db, const py::object& noise_covariance) {
    if (snr_db.has_value() != noise_covariance.is_none())
        throw std::invalid_argument("give either snr_db or noise_covariance");
    if (!snr_db)
        return to_matrix(noise_covariance, "noise_covariance");
    require_finite(*snr_db, "snr_db");
    return scaled(identity_matrix, noise_variance(*snr_db));
}

array<float> to_priors(const py::object& prior, py::ssize_t count, int bits) {
    const py::array given = py::array::ensure(prior);
    const std::string wanted = "(" + std::to_string(count) + ", " + std::to_string(bits) + ")";
    if (shape_of(given) != wanted || (given.dtype().kind() != 'f' && given.dtype().kind() != 'i'))
        throw std::invalid_argument("prior must be real LLRs with the shape " + wanted + ", not " +
                                    (given ? std::string(py::str(given.dtype())) + " and " : "") +
                                    shape_of(given));
    return array<float>::ensure(given);
}

array<float> soft_demodulate(const constellation& c, const samples& h, const samples& v,
                             std::optional<double> snr_db, const py::object& channel, bool exact,
                             const py::object& prior, const py::object& noise_covariance) {
    const channel_input in(h, v, channel);
    const matrix2 covariance = covariance_of(snr_db, noise_covariance);
    const llr_rule rule = exact ? llr_rule::exact : llr_rule::max_log;
    const int bits = c.bits_per_symbol();
    const array<float> given =
        prior.is_none() ? array<float>() : to_priors(prior, in.count(), bits);
    const float* priors = prior.is_none() ? nullptr : given.data();
    return fill_rows(in.count(), bits, [&](float* llrs) {
        if (in.varies())
            return detect_soft(c, in.each(), covariance, rule, priors, llrs);
        const soft_detector detector =
            snr_db ? soft_detector(c, in.fixed(), *snr_db, rule)
                   : soft_detector::in_noise(c, covariance, rule, in.fixed());
        if (priors)
            return detector.detect(h.data(), v.data(), in.count(), {priors}, llrs);
        detector.detect(h.data(), v.data(), in.count(), llrs);
    });
}

} // namespace

void bind_kernels(py::module_& m) {
    m.def("split_bits", &split_bits, "c"_a, "data"_a, "packed"_a = true);
    m.def("merge_bits", &merge_bits, "c"_a, "sphere"_a, "phase"_a, "packed"_a = true);
    m.def("modulate", &modulate, "c"_a, "sphere"_a, "phase"_a);
    m.def("stokes_to_jones", &to_jones, "stokes"_a, "phasors"_a = py::none());
    m.def("jones_to_stokes", &to_stokes, "h"_a, "v"_a);
    m.def("apply_channel", &apply_channel, "h"_a, "v"_a, "snr_db"_a = INFINITY,
          "xpd_db"_a = INFINITY, "pdl_db"_a = 0.0, "seed"_a = py::none(), "channel"_a = py::none(),
          "rotation"_a = 0.0, "rotation_rate"_a = 0.0, "first"_a = 0,
          "signal_power"_a = py::none());
    m.def("joint_demodulate", &joint_demodulate, "c"_a, "h"_a, "v"_a, "channel"_a = py::none(),
          "noise_covariance"_a = py::none());
    m.def("cascade_demodulate", &cascade_demodulate, "c"_a, "h"_a, "v"_a, "channel"_a = py::none(),
          "equalize"_a = true, "filter"_a = "mmse", "noise_covariance"_a = py::none());
    m.def("soft_demodulate", &soft_demodulate, "c"_a, "h"_a, "v"_a, "snr_db"_a = py::none(),
          "channel"_a = py::none(), "exact"_a = false, "prior"_a = py::none(),
          "noise_covariance"_a = py::none());
    m.def("simd_targets", &simd_targets);
    m.def("simd_target", &simd_target);
    m.def("set_simd_target", &set_simd_target, "name"_a);
}

} // namespace gr::pmod3d::bindings
