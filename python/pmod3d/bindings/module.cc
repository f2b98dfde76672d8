#include "conversions.h"

namespace {

/// The library throws std::invalid_argument for all that it refuses.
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

} // namespace

PYBIND11_MODULE(_native, m) {
    using namespace gr::pmod3d::bindings;
    // Registers the base classes of the blocks.
    py::module_::import("gnuradio.gr");
    py::register_local_exception_translator(&raise_input_error);
    m.attr("__version__") = PMOD3D_VERSION;
    bind_constellation(m);
    bind_blocks(m);
    py::module_ kernels = m.def_submodule("kernels");
    bind_kernels(kernels);
    py::module_ simulation = m.def_submodule("simulation");
    bind_simulation(simulation);
    py::module_ scheduler = m.def_submodule("scheduler");
    bind_scheduler(scheduler);
    py::module_ radio = m.def_submodule("radio");
    bind_radio(radio);
    py::module_ stages = m.def_submodule("stages");
    bind_stages(stages);
}
