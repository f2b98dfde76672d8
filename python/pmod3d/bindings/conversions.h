// Converts Python values to the library's types and back. Errors name the argument.
#pragma once

#include "modem/received_frame.h"

#include <gnuradio/pmod3d/corrections.h>
#include <pmt/pmt.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace gr::pmod3d::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

template <class T>
using array = py::array_t<T, py::array::c_style | py::array::forcecast>;

using samples = array<cfloat>;

/// Returns the shape as NumPy prints it, such as "(3, 2)". `values` may be null, as after a failed
/// conversion of ragged rows.
std::string shape_of(const py::array& values);

/// Takes a 2x2 matrix, or None for the identity. `name` is the argument's name in errors.
matrix2 to_matrix(const py::object& value, const std::string& name = "channel");
array<cdouble> from_matrix(const matrix2& m);

/// Takes a constellation, or an (M, 2) array of its points.
constellation::sptr to_constellation(const py::handle& value);
/// Takes None, one value as to_constellation() does, or an iterable of such values.
std::vector<constellation::sptr> to_constellations(const py::object& value);

/// Takes an integer from 0 to 2^64 - 1, or None to draw a fresh seed.
uint64_t to_seed(const py::object& value);

/// Takes bytes, or a flat sequence of integers that fit in `bits` bits. `what` names one item in
/// errors.
array<uint8_t> to_labels(const py::object& value, int bits, const char* what);

/// Returns the length of two arrays. Throws unless both are flat and equally long.
py::ssize_t common_length(const py::array& first, const py::array& second, const char* names);

const uint8_t* bytes_of(const std::string& text);
py::bytes to_bytes(const std::vector<uint8_t>& packet);
/// Takes an array of shape (2, n), with H in its first row and V in its second.
dual_samples to_run(const samples& both);
/// Returns the arrays (h, v) of the samples from index `first` on.
py::tuple to_arrays(const dual_samples& run, size_t first = 0);
/// Returns the frame's metrics as the receiver's messages have them, its bytes under "packet", and
/// its symbols if they were kept.
py::dict from_frame(const received_frame& frame);
/// Converts a PMT dictionary of booleans, numbers, strings and complex vectors.
py::dict read_metrics(const pmt::pmt_t& description);
py::dict from_corrections(const input_corrections& found);

/// Translates std::invalid_argument, which the library throws for any bad input, into InputError.
void raise_input_error(std::exception_ptr thrown);

/// Raises a Python warning, unless `text` is empty.
void warn(const std::string& text);

template <class T, size_t Width>
array<T> from_rows(const std::vector<std::array<T, Width>>& rows) {
    return array<T>({rows.size(), Width}, rows.front().data());
}

template <class Work>
void without_gil(Work work) {
    const py::gil_scoped_release released;
    work();
}

void bind_constellation(py::module_& m);
void bind_kernels(py::module_& m);
void bind_blocks(py::module_& m);
void bind_simulation(py::module_& m);
void bind_link(py::module_& m);
void bind_framing(py::module_& m, py::module_& link);
void bind_messages(py::module_& link);
void bind_patterns(py::module_& link);
void bind_codes(py::module_& link);
void bind_channel_model(py::module_& link);
void bind_scheduler(py::module_& m);
void bind_radio(py::module_& m);

} // namespace gr::pmod3d::bindings
