# `./run test` builds this module, and nothing installs it.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_python_bindings(stages ${sources} ${PROJECT_SOURCE_DIR}/python/pmod3d/bindings/conversions.cc)
