cmake_minimum_required(VERSION 3.18)
project(cxx_user CXX)

find_package(gnuradio-pmod3d 1.0 REQUIRED)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks)
add_executable(round_trip round_trip.cc)
target_link_libraries(round_trip PRIVATE gnuradio::gnuradio-pmod3d gnuradio::gnuradio-blocks)
