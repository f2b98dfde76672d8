file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc blocks/scheduler/*.cc)
add_library(gnuradio-pmod3d SHARED ${block_sources} $<TARGET_OBJECTS:pmod3d_core>)
target_include_directories(gnuradio-pmod3d
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(gnuradio-pmod3d PUBLIC gnuradio::gnuradio-runtime PRIVATE hwy::hwy)
# Otherwise the bindings' lightly optimised copies of shared templates replace the library's own.
# Apple's linker binds a library's calls to its own functions without being told.
if(NOT APPLE)
    target_link_options(gnuradio-pmod3d PRIVATE LINKER:-Bsymbolic-functions)
endif()
target_compile_features(gnuradio-pmod3d PUBLIC cxx_std_17)
# A wheel cannot hold the symbolic links of a versioned library.
if(NOT SKBUILD)
    set_target_properties(gnuradio-pmod3d PROPERTIES
        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endif()

install(TARGETS gnuradio-pmod3d EXPORT gnuradio-pmod3dTargets
        LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
