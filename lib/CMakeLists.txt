file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
add_library(gnuradio-pmod3d SHARED ${block_sources} $<TARGET_OBJECTS:pmod3d_core>)
target_include_directories(gnuradio-pmod3d
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(gnuradio-pmod3d PUBLIC gnuradio::gnuradio-runtime PRIVATE hwy::hwy)
target_precompile_headers(gnuradio-pmod3d PRIVATE <gnuradio/sync_block.h>)
set_target_properties(gnuradio-pmod3d PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

install(TARGETS gnuradio-pmod3d LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
