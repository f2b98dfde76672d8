# find_package(gnuradio-pmod3d) gives the target gnuradio::gnuradio-pmod3d.

include(CMakeFindDependencyMacro)
find_dependency(Gnuradio 3.10)
include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-pmod3dTargets.cmake)
