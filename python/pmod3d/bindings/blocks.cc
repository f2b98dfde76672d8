// Binds the blocks that work at one sample per symbol. Their docstrings are in _native.pyi.
#include "block_class.h"

#include "kernels/detection.h"

#include <gnuradio/pmod3d/bit_merger.h>
#include <gnuradio/pmod3d/bit_splitter.h>
#include <gnuradio/pmod3d/cascade_demodulator.h>
#include <gnuradio/pmod3d/dual_pol_channel.h>
#include <gnuradio/pmod3d/error_meter.h>
#include <gnuradio/pmod3d/joint_demodulator.h>
#include <gnuradio/pmod3d/jones_to_stokes.h>
#include <gnuradio/pmod3d/modulator.h>
#include <gnuradio/pmod3d/poincare_mapper.h>
#include <gnuradio/pmod3d/psk_mapper.h>
#include <gnuradio/pmod3d/soft_demodulator.h>
#include <gnuradio/pmod3d/stokes_to_jones.h>

namespace gr::pmod3d::bindings {
namespace {

template <class Block>
auto controlled_class(py::module_& m, const char* name) {
    return block_class<Block, gr::sync_block>(m, name)
        .def(
            "set_channel",
            [](Block& block, const py::object& channel) { block.set_channel(to_matrix(channel)); },
            "channel"_a)
        .def("set_xpd_db", &Block::set_xpd_db, "xpd_db"_a)
        .def("set_pdl_db", &Block::set_pdl_db, "pdl_db"_a)
        .def("set_snr_db", &Block::set_snr_db, "snr_db"_a)
        .def("channel_matrix",
             [](const Block& block) { return from_matrix(block.channel_matrix()); });
}

/// Adds set_constellation to the class of a block that takes a constellation.
template <class Class>
Class with_constellation(Class bound) {
    // The method belongs to a second base class. A lambda calls it, because GCC's UBSan reports a
    // call through a member pointer to such a base as an error.
    return bound.def(
        "set_constellation",
        [](typename Class::type& block, const constellation::sptr& c) {
            block.set_constellation(c);
        },
        "c"_a);
}

void bind_transmit_side(py::module_& m) {
    with_constellation(block_class<bit_splitter>(m, "bit_splitter"))
        .def(py::init(&bit_splitter::make), "c"_a, "packed"_a = true);
    with_constellation(block_class<poincare_mapper, gr::sync_block>(m, "poincare_mapper"))
        .def(py::init(&poincare_mapper::make), "c"_a);
    with_constellation(block_class<psk_mapper, gr::sync_block>(m, "psk_mapper"))
        .def(py::init(&psk_mapper::make), "c"_a);
    block_class<stokes_to_jones, gr::sync_block>(m, "stokes_to_jones")
        .def(py::init(&stokes_to_jones::make));
    with_constellation(block_class<modulator, gr::sync_block>(m, "modulator"))
        .def(py::init(&modulator::make), "c"_a);
}

void bind_channel(py::module_& m) {
    controlled_class<dual_pol_channel>(m, "dual_pol_channel")
        .def(py::init([](double snr_db, double xpd_db, double pdl_db, const py::object& seed,
                         const py::object& channel, double rotation, double rotation_rate,
                         std::optional<double> signal_power) {
                 return dual_pol_channel::make(snr_db, xpd_db, pdl_db, to_seed(seed),
                                               to_matrix(channel), rotation, rotation_rate,
                                               signal_power);
             }),
             "snr_db"_a = INFINITY, "xpd_db"_a = INFINITY, "pdl_db"_a = 0.0, "seed"_a = py::none(),
             "channel"_a = py::none(), "rotation"_a = 0.0, "rotation_rate"_a = 0.0,
             "signal_power"_a = py::none())
        .def("set_rotation", &dual_pol_channel::set_rotation, "rotation"_a)
        .def("set_rotation_rate", &dual_pol_channel::set_rotation_rate, "rotation_rate"_a);
}

/// Takes `report_every` as a double, so that Python callers may write 1e5.
error_meter::sptr make_meter(const constellation::sptr& c, double report_every,
                             const std::string& name) {
    constexpr double never_reached = 1e18;
    if (!(report_every >= 0))
        throw std::invalid_argument("report_every must be 0 or more, not " + show(report_every));
    return error_meter::make(c, uint64_t(std::min(report_every, never_reached)), name);
}

void bind_receive_side(py::module_& m) {
    block_class<jones_to_stokes, gr::sync_block>(m, "jones_to_stokes")
        .def(py::init(&jones_to_stokes::make));
    with_constellation(controlled_class<joint_demodulator>(m, "joint_demodulator"))
        .def(py::init([](const constellation::sptr& c, const py::object& channel) {
                 return joint_demodulator::make(c, to_matrix(channel));
             }),
             "c"_a, "channel"_a = py::none());
    with_constellation(controlled_class<cascade_demodulator>(m, "cascade_demodulator"))
        .def(py::init([](const constellation::sptr& c, const py::object& channel, bool equalize,
                         const std::string& filter, const py::object& covariance) {
                 auto block = cascade_demodulator::make(c, to_matrix(channel), equalize, filter,
                                                        to_matrix(covariance, "noise_covariance"));
                 warn(cascade_detector::warning(*c));
                 return block;
             }),
             "c"_a, "channel"_a = py::none(), "equalize"_a = true, "filter"_a = "mmse",
             "noise_covariance"_a = py::none());
    with_constellation(controlled_class<soft_demodulator>(m, "soft_demodulator"))
        .def(py::init([](const constellation::sptr& c, double snr_db, const py::object& channel,
                         bool exact) {
                 return soft_demodulator::make(c, snr_db, to_matrix(channel), exact);
             }),
             "c"_a, "snr_db"_a, "channel"_a = py::none(), "exact"_a = false);
    with_constellation(block_class<bit_merger>(m, "bit_merger"))
        .def(py::init(&bit_merger::make), "c"_a, "packed"_a = true);
    with_constellation(block_class<error_meter>(m, "error_meter"))
        .def(py::init(&make_meter), "c"_a, "report_every"_a = 0, "name"_a = "")
        .def("figures", [](const error_meter& self) { return read_metrics(self.figures()); })
        .def("reset", &error_meter::reset);
}

} // namespace

void bind_blocks(py::module_& m) {
    bind_transmit_side(m);
    bind_channel(m);
    bind_receive_side(m);
    bind_link(m);
}

} // namespace gr::pmod3d::bindings
