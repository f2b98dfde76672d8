# Run in the build folder, it removes what the last install from there put in place.

if(NOT EXISTS ${CMAKE_CURRENT_BINARY_DIR}/install_manifest.txt)
    message(FATAL_ERROR "Nothing was installed from this build folder.")
endif()
file(STRINGS ${CMAKE_CURRENT_BINARY_DIR}/install_manifest.txt installed ENCODING UTF-8)
foreach(path IN LISTS installed)
    file(REMOVE "$ENV{DESTDIR}${path}")
    # Python would import a folder that held only its caches as an empty package.
    if(path MATCHES "^(.*/(gnuradio/pmod3d|cmake/gnuradio-pmod3d|doc/gr-pmod3d))/")
        file(REMOVE_RECURSE "$ENV{DESTDIR}${CMAKE_MATCH_1}")
    endif()
endforeach()
