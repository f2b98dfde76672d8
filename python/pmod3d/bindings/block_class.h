#pragma once

#include "conversions.h"

#include <gnuradio/block.h>

namespace gr::pmod3d::bindings {

/// The pybind11 class of a block. `Bases` are the base classes between `Block` and gr::block.
template <class Block, class... Bases>
using block_class = py::class_<Block, Bases..., gr::block, gr::basic_block, std::shared_ptr<Block>>;

} // namespace gr::pmod3d::bindings
