#include "conversions.h"

PYBIND11_MODULE(_native, m) {
    using namespace gr::pmod3d::bindings;
    // Registers the base classes of the blocks.
    py::module_::import("gnuradio.gr");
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
