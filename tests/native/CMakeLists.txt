# Programs on the kernels and the link alone, for scripts/harden.
cmake_minimum_required(VERSION 3.18)
project(pmod3d-native-checks CXX)
set(CMAKE_CXX_STANDARD 17)
add_compile_options(-Wall -Wextra -Werror)

find_package(hwy 1.0 REQUIRED)
include(../../lib/core.cmake)

if(FUZZ)
    set(programs fuzz_frames fuzz_samples)
    target_compile_options(pmod3d_core PUBLIC -O2 -g -fno-sanitize-recover=all
                           -fsanitize=fuzzer-no-link,address,undefined)
    target_compile_definitions(pmod3d_core PUBLIC _GLIBCXX_ASSERTIONS)
    target_link_options(pmod3d_core PUBLIC -fsanitize=fuzzer,address,undefined)
else()
    set(programs check_kernels)
endif()
foreach(program IN LISTS programs)
    add_executable(${program} ${program}.cc)
    target_link_libraries(${program} pmod3d_core)
endforeach()
