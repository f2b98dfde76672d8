# Finds GNU Radio, the Python that it runs on, and where that Python looks for packages.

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

# Debian searches dist-packages under /usr and /usr/local, and site-packages elsewhere.
if(NOT PMOD3D_PYTHON_DIR)
    execute_process(
        COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_LIST_DIR}/package_folder.py
                ${CMAKE_INSTALL_PREFIX}
        OUTPUT_VARIABLE PMOD3D_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
set(PMOD3D_PACKAGE_DIR ${PMOD3D_PYTHON_DIR}/gnuradio/pmod3d)
