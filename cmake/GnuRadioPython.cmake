# Finds GNU Radio and the Python that it runs on.

set(ENABLE_TESTING OFF CACHE BOOL "Spares GNU Radio's search for Boost.Test")
set(ENABLE_PYTHON OFF CACHE BOOL "Spares GNU Radio's own choice of Python and install folder")
find_package(Gnuradio 3.10 REQUIRED)

# The first python3 on PATH is often another one.
if(NOT Python_EXECUTABLE)
    string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin")
    foreach(folder IN LISTS folders)
        execute_process(COMMAND ${folder}/python3 -c "from gnuradio import gr"
                        RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
        if(failed EQUAL 0)
            set(Python_EXECUTABLE ${folder}/python3 CACHE FILEPATH "GNU Radio's Python")
            break()
        endif()
    endforeach()
    if(NOT Python_EXECUTABLE)
        message(FATAL_ERROR "No python3 on PATH imports gnuradio. Set Python_EXECUTABLE.")
    endif()
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)

# Only the headers, and the system's: the bindings must share the ABI of GNU Radio's own.
find_path(PYBIND11_INCLUDE_DIR pybind11/pybind11.h REQUIRED)
# conda-forge builds those without the compiler's name in that ABI, and says so in this file.
file(STRINGS ${Gnuradio_DIR}/GrPybind.cmake settings REGEX PYBIND11_)
string(REGEX MATCHALL "PYBIND11_(COMPILER_TYPE|BUILD_ABI)" PYBIND11_BLANK_TAGS "${settings}")
list(REMOVE_DUPLICATES PYBIND11_BLANK_TAGS)
list(TRANSFORM PYBIND11_BLANK_TAGS APPEND "=\"\"")

# Takes the name of a Python module, and its sources.
function(add_python_bindings name)
    Python_add_library(${name} MODULE WITH_SOABI ${ARGN})
    target_include_directories(${name}
        PRIVATE ${PROJECT_SOURCE_DIR}/lib ${PROJECT_SOURCE_DIR}/python/pmod3d/bindings)
    target_include_directories(${name} SYSTEM PRIVATE ${PYBIND11_INCLUDE_DIR})
    target_link_libraries(${name} PRIVATE gnuradio-pmod3d)
    target_compile_definitions(${name}
        PRIVATE PMOD3D_VERSION="${PROJECT_VERSION}" ${PYBIND11_BLANK_TAGS})
    # The bindings hold no loop over samples, and pybind11 is slow to optimise.
    target_compile_options(${name} PRIVATE -O1 -fvisibility=hidden)
endfunction()
