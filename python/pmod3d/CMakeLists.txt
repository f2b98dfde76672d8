file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cc)
add_python_bindings(_native ${binding_sources})

# A relative RPATH finds the library under any prefix, with no ldconfig.
get_filename_component(package ${PMOD3D_PACKAGE_DIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
get_filename_component(library ${CMAKE_INSTALL_LIBDIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH package_to_library ${package} ${library})
set(origin "$ORIGIN")
if(APPLE)
    set(origin @loader_path)
endif()
set_target_properties(_native PROPERTIES INSTALL_RPATH "${origin}/${package_to_library}")

install(TARGETS _native LIBRARY DESTINATION ${PMOD3D_PACKAGE_DIR})
install(DIRECTORY ./ DESTINATION ${PMOD3D_PACKAGE_DIR}
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE PATTERN CMakeLists.txt EXCLUDE)
