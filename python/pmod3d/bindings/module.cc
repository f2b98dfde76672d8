// The entry point of the extension module _native.
#include "conversions.h"

PYBIND11_MODULE(_native, m) {
    using namespace gr::pmod3d::bindings;
    // This import registers the blocks' base classes with pybind11.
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
}
