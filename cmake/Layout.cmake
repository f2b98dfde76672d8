# Decides where things are installed: under a prefix, or in a wheel.

include(GNUInstallDirs)
set(PMOD3D_FOUND_BY_GNURADIO OFF)

if(SKBUILD)
    set(PMOD3D_PYTHON_DIR .)
    set(CMAKE_INSTALL_LIBDIR gnuradio/pmod3d)
    set(CMAKE_INSTALL_BINDIR ${SKBUILD_SCRIPTS_DIR})
    set(CMAKE_INSTALL_DATADIR ${SKBUILD_DATA_DIR}/share)
    # In a conda environment that holds GNU Radio, launchers would overwrite its programs.
    execute_process(COMMAND gnuradio-config-info --prefix
                    OUTPUT_VARIABLE gnuradio_prefix OUTPUT_STRIP_TRAILING_WHITESPACE)
    if(EXISTS "${gnuradio_prefix}/conda-meta")
        set(PMOD3D_FOUND_BY_GNURADIO ON)
    endif()
else()
    execute_process(COMMAND gnuradio-config-info --prefs OUTPUT_VARIABLE settings)
    string(REGEX MATCH "global_blocks_path *= *([^\n]*)" line "${settings}")
    string(REPLACE ":" ";" searched "${CMAKE_MATCH_1}")
    get_filename_component(blocks ${CMAKE_INSTALL_FULL_DATADIR}/gnuradio/grc/blocks ABSOLUTE)
    if(blocks IN_LIST searched OR EXISTS ${CMAKE_INSTALL_FULL_BINDIR}/gnuradio-config-info)
        set(PMOD3D_FOUND_BY_GNURADIO ON)
    endif()
    # Debian searches dist-packages under /usr and /usr/local, and site-packages elsewhere.
    if(NOT PMOD3D_PYTHON_DIR)
        execute_process(
            COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_LIST_DIR}/package_folder.py
                    ${CMAKE_INSTALL_PREFIX}
            OUTPUT_VARIABLE PMOD3D_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
    endif()
endif()
set(PMOD3D_PACKAGE_DIR ${PMOD3D_PYTHON_DIR}/gnuradio/pmod3d)
