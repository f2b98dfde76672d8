# pmod3d_core: all of lib/ but the blocks. It needs Highway but not GNU Radio.

set(root ${CMAKE_CURRENT_LIST_DIR}/..)

file(GLOB tables CONFIGURE_DEPENDS ${root}/data/*.csv)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${tables})
set(SHIPPED_CASES "")
foreach(table IN LISTS tables)
    get_filename_component(name ${table} NAME_WE)
    file(READ ${table} text)
    string(APPEND SHIPPED_CASES "    if (name == \"${name}\")\n        return R\"(${text})\";\n")
endforeach()
configure_file(${root}/lib/kernels/shipped_text.cc.in shipped_text.cc @ONLY)

set(core_folders kernels dsp fec frame sync input modem diagnosis recovery receive channel)
list(TRANSFORM core_folders REPLACE ".+" "${root}/lib/\\0/*.cc" OUTPUT_VARIABLE patterns)
file(GLOB core_sources CONFIGURE_DEPENDS ${patterns})
add_library(pmod3d_core OBJECT ${core_sources} ${CMAKE_CURRENT_BINARY_DIR}/shipped_text.cc)
target_include_directories(pmod3d_core PUBLIC ${root}/include ${root}/lib)
find_package(Threads REQUIRED)
target_link_libraries(pmod3d_core PUBLIC hwy::hwy Threads::Threads)
# Contraction is off so that an inlined copy of a loop cannot round differently from another.
# Do not add -fcx-limited-range: with it, GCC 12 miscompiles the equaliser at -O3.
target_compile_options(pmod3d_core PRIVATE -ffp-contract=off -fno-math-errno -fno-trapping-math
                       $<$<NOT:$<PLATFORM_ID:Darwin>>:-fno-semantic-interposition>)
# Highway includes each of its files once for every SIMD target, so they cannot be joined.
set_target_properties(pmod3d_core PROPERTIES UNITY_BUILD OFF)
target_precompile_headers(pmod3d_core PRIVATE
    <algorithm> <array> <complex> <functional> <memory> <optional> <string> <vector>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # The noise is made by long chains of steps, which are faster when interleaved.
    set_source_files_properties(${root}/lib/kernels/symbol_channel.cc PROPERTIES
        COMPILE_OPTIONS "-fschedule-insns;-fsched-pressure")
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    # Every such CPU has NEON. Highway's dispatch, which the second name turns off, would also ask
    # for AES, and a Raspberry Pi has none.
    # SVE would need flags of its own, and vectors whose width is known to the compiler.
    target_compile_definitions(pmod3d_core PRIVATE HWY_COMPILE_ONLY_STATIC TOOLCHAIN_MISS_SYS_AUXV_H
        "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
else()
    target_compile_definitions(pmod3d_core PRIVATE
        "HWY_DISABLED_TARGETS=~(HWY_AVX3|HWY_AVX2|HWY_SSE4|HWY_EMU128|HWY_SCALAR)")
endif()
