# What an install under a prefix adds: the C++ interface, a way to uninstall, and the .deb.

include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-pmod3d)
# Programs that were written for an earlier release still compile.
write_basic_package_version_file(gnuradio-pmod3dConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT gnuradio-pmod3dTargets NAMESPACE gnuradio:: DESTINATION ${config_dir})
install(FILES cmake/gnuradio-pmod3dConfig.cmake
              ${PROJECT_BINARY_DIR}/gnuradio-pmod3dConfigVersion.cmake
        DESTINATION ${config_dir})
install(FILES README.md CHANGELOG.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

add_custom_target(uninstall COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_LIST_DIR}/uninstall.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The gr-pmod3d project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "3D Polarized Modulation for GNU Radio")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Blocks, example flowgraphs and the pmod3d command, for two-channel radios.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(python ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "python3 (>= ${python}), python3 (<< ${Python_VERSION_MAJOR}.${next_minor}), gnuradio, \
python3-numpy, python3-scipy, python3-matplotlib, python3-tqdm, python3-soundfile, \
python3-pyqt5, gir1.2-gtk-3.0")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS uhd-host)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${CMAKE_CURRENT_LIST_DIR}/debian/postinst ${CMAKE_CURRENT_LIST_DIR}/debian/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
