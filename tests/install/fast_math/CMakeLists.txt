cmake_minimum_required(VERSION 3.22)
project(parent LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)

add_compile_options(${PARENT_OPTIONS})
add_definitions(${PARENT_DEFINITIONS})
add_subdirectory(${MIDBF_SOURCE} midbf)
include_directories(${MIDBF_SOURCE}/src)

# One program with the parent's options, and the same with the library's.
add_executable(as_parent arithmetic.cpp)
add_executable(as_library arithmetic.cpp)
get_target_property(options midbf_core COMPILE_OPTIONS)
set_target_properties(as_library PROPERTIES COMPILE_OPTIONS "${options}")
