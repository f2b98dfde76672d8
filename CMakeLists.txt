cmake_minimum_required(VERSION 3.18)
project(gr-pmod3d VERSION 2.0.0 LANGUAGES CXX C)

option(PMOD3D_WERROR "Treat compiler warnings as errors" OFF)
set(PMOD3D_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Most of a small file's compile time goes into the headers of GNU Radio and pybind11, so the blocks
# and the bindings are compiled several files at a time. Names that are private to one of those
# files must therefore differ from those of its neighbours.
option(CMAKE_UNITY_BUILD "Compile several source files at a time" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 8)

add_compile_options(-Wall -Wextra $<$<BOOL:${PMOD3D_WERROR}>:-Werror>)
if(PMOD3D_SANITIZE)
    add_compile_options(-fsanitize=${PMOD3D_SANITIZE} -fno-sanitize-recover=all -g1)
    add_link_options(-fsanitize=${PMOD3D_SANITIZE})
endif()

include(cmake/GnuRadioPython.cmake)
include(cmake/Layout.cmake)
find_package(hwy 1.0 REQUIRED)

include(lib/core.cmake)
add_subdirectory(lib)
add_subdirectory(python/pmod3d)
add_subdirectory(apps)
add_subdirectory(tests/bindings EXCLUDE_FROM_ALL)
install(DIRECTORY grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
if(NOT SKBUILD)
    include(cmake/Packages.cmake)
endif()
