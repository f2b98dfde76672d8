#include "conversions.h"

#include "blocks/frame_messages.h"
#include "blocks/messages.h"
#include "kernels/labels.h"
#include "kernels/symbol_channel.h"

namespace gr::pmod3d::bindings {
namespace {

py::object to_python(const pmt::pmt_t& value) {
    if (pmt::is_bool(value))
        return py::bool_(pmt::to_bool(value));
    if (pmt::is_symbol(value))
        return py::str(pmt::symbol_to_string(value));
    if (pmt::is_uint64(value))
        return py::int_(pmt::to_uint64(value));
    if (pmt::is_integer(value))
        return py::int_(pmt::to_long(value));
    if (pmt::is_c32vector(value))
        return py::cast(pmt::c32vector_elements(value));
    return py::float_(pmt::to_double(value));
}

} // namespace

std::string shape_of(const py::array& values) {
    return values ? std::string(py::str(values.attr("shape"))) : "rows of unequal length";
}

matrix2 to_matrix(const py::object& value, const std::string& name) {
    if (value.is_none())
        return identity_matrix;
    const auto m = array<cdouble>::ensure(value);
    if (!m)
        throw std::invalid_argument(name + " must be a 2x2 matrix of numbers");
    if (m.ndim() != 2 || m.shape(0) != 2 || m.shape(1) != 2)
        throw std::invalid_argument(name + " must be a 2x2 matrix, not one of shape " +
                                    shape_of(m));
    return {m.at(0, 0), m.at(0, 1), m.at(1, 0), m.at(1, 1)};
}

array<cdouble> from_matrix(const matrix2& m) { return array<cdouble>({2, 2}, m.data()); }

constellation::sptr to_constellation(const py::handle& value) {
    if (py::isinstance<constellation>(value))
        return value.cast<constellation::sptr>();
    const auto rows = array<cdouble>::ensure(value);
    if (!rows || rows.ndim() != 2 || rows.shape(1) != 2)
        throw std::invalid_argument(
            "a constellation or an (M, 2) array of H and V is needed, not " +
            std::string(py::repr(value)).substr(0, 60));
    std::vector<jones_vector> points(rows.shape(0));
    for (py::ssize_t row = 0; row < rows.shape(0); ++row)
        points[row] = {rows.at(row, 0), rows.at(row, 1)};
    return constellation::from_points(points);
}

std::vector<constellation::sptr> to_constellations(const py::object& value) {
    if (value.is_none())
        return {};
    const bool is_table = py::isinstance<py::array>(value) && py::array(value).ndim() == 2;
    if (is_table || py::isinstance<py::str>(value) || !py::isinstance<py::iterable>(value))
        return {to_constellation(value)};
    std::vector<constellation::sptr> all;
    for (const py::handle& each : value)
        all.push_back(to_constellation(each));
    return all;
}

uint64_t to_seed(const py::object& value) {
    if (value.is_none())
        return fresh_seed();
    try {
        return value.cast<uint64_t>();
    } catch (const py::cast_error&) {
        throw std::invalid_argument("seed must be a whole number from 0 to 2**64 - 1, not " +
                                    std::string(py::repr(value)));
    }
}

array<uint8_t> to_labels(const py::object& value, int bits, const char* what) {
    const py::array given = py::array::ensure(
        py::isinstance<py::bytes>(value) ? py::object(py::memoryview(value)) : value);
    const char kind = given ? given.dtype().kind() : '?';
    if (!given || given.ndim() != 1 ||
        (given.size() > 0 && kind != 'u' && kind != 'i' && kind != 'b'))
        throw std::invalid_argument(std::string(what) + "s must be a flat array of integers");
    // Casting to bytes would wrap these into range.
    if (given.size() > 0 && !py::isinstance<py::array_t<uint8_t>>(given)) {
        for (const char* end : {"min", "max"}) {
            const py::int_ extreme(given.attr(end)());
            if (extreme < py::int_(0) || extreme > py::int_(255))
                throw std::invalid_argument(std::string(what) + " " +
                                            std::string(py::repr(extreme)) + " is out of range");
        }
    }
    auto labels = array<uint8_t>::ensure(given);
    require_labels(labels.data(), labels.size(), bits, what);
    return labels;
}

py::ssize_t common_length(const py::array& first, const py::array& second, const char* names) {
    if (first.ndim() != 1 || second.ndim() != 1 || first.size() != second.size())
        throw std::invalid_argument(
            std::string(names) +
            " must be flat arrays of the same length, each of the shape (n,), not " +
            shape_of(first) + " and " + shape_of(second));
    return first.size();
}

const uint8_t* bytes_of(const std::string& text) {
    return reinterpret_cast<const uint8_t*>(text.data());
}

py::bytes to_bytes(const std::vector<uint8_t>& packet) {
    return {reinterpret_cast<const char*>(packet.data()), packet.size()};
}

dual_samples to_run(const samples& both) {
    if (both.ndim() != 2 || both.shape(0) != branches)
        throw std::invalid_argument("samples must have the shape (2, n)");
    const cfloat* h = both.data();
    const cfloat* v = h + both.shape(1);
    return {{h, v}, {v, v + both.shape(1)}};
}

py::tuple to_arrays(const dual_samples& run, size_t first) {
    const auto count = py::ssize_t(run.size() - first);
    return py::make_tuple(samples(count, run.h.data() + first),
                          samples(count, run.v.data() + first));
}

py::dict read_metrics(const pmt::pmt_t& description) {
    py::dict metrics;
    for (const auto& [key, value] : message_entries(description))
        metrics[key.c_str()] = to_python(value);
    return metrics;
}

py::dict from_frame(const received_frame& frame) {
    py::dict metrics = read_metrics(frame_describer().describe(frame));
    metrics["packet"] = to_bytes(frame.packet);
    if (const auto count = py::ssize_t(frame.symbols.size() / branches); count > 0) {
        metrics["symbols"] = samples({count, py::ssize_t(branches)}, frame.symbols.data());
        metrics["noise_covariance"] = from_matrix(frame.noise_covariance);
    }
    return metrics;
}

py::dict from_corrections(const input_corrections& found) {
    py::list tones;
    for (const input_corrections::tone& each : found.tones)
        tones.append(py::dict("channel"_a = each.channel == 0 ? "H" : "V",
                              "frequency_hz"_a = each.frequency_hz, "level_db"_a = each.level_db));
    return py::dict("offset_hz"_a = found.offset_hz, "iq_swapped"_a = found.iq_swapped,
                    "lag_samples"_a = found.lag_samples, "sender_skew"_a = found.sender_skew,
                    "tones"_a = tones, "clock_ppm"_a = found.clock_ppm,
                    "tuner_gap_hz"_a = found.tuner_gap_hz, "pulse_share"_a = found.pulse_share,
                    "sender_roll_off"_a = found.sender_roll_off, "iq_gain_db"_a = found.iq_gain_db,
                    "iq_phase"_a = found.iq_phase);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void raise_input_error(std::exception_ptr thrown) {
    try {
        if (thrown)
            std::rethrow_exception(thrown);
    } catch (const std::invalid_argument& error) {
        const auto errors = pybind11::module_::import("gnuradio.pmod3d.errors");
        PyErr_SetString(errors.attr("InputError").ptr(), error.what());
    }
}

void warn(const std::string& text) {
    if (!text.empty() && PyErr_WarnEx(PyExc_UserWarning, text.c_str(), 1) < 0)
        throw py::error_already_set();
}

} // namespace gr::pmod3d::bindings
