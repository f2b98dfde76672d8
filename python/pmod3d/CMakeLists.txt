file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cc)
Python_add_library(_native MODULE WITH_SOABI ${binding_sources})
target_include_directories(_native PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_include_directories(_native SYSTEM PRIVATE ${PYBIND11_INCLUDE_DIR})
target_link_libraries(_native PRIVATE gnuradio-pmod3d)
target_compile_definitions(_native PRIVATE PMOD3D_VERSION="${PROJECT_VERSION}" ${PYBIND11_BLANK_TAGS})
# No sample loop lives here, and pybind11 is slow to optimise.
target_compile_options(_native PRIVATE -O1 -fvisibility=hidden)
target_precompile_headers(_native PRIVATE <pybind11/numpy.h> <gnuradio/sync_block.h>)

# A relative RPATH finds the library under any prefix, with no ldconfig.
get_filename_component(package ${PMOD3D_PACKAGE_DIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
get_filename_component(library ${CMAKE_INSTALL_LIBDIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH package_to_library ${package} ${library})
set_target_properties(_native PROPERTIES INSTALL_RPATH "$ORIGIN/${package_to_library}")

install(TARGETS _native LIBRARY DESTINATION ${PMOD3D_PACKAGE_DIR})
install(DIRECTORY ./ DESTINATION ${PMOD3D_PACKAGE_DIR}
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE PATTERN CMakeLists.txt EXCLUDE)
