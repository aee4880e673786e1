cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES C Fortran)

include(FetchContent)
FetchContent_Declare(midbf GIT_REPOSITORY ${MIDBF_URL} GIT_TAG main)
FetchContent_MakeAvailable(midbf)

add_executable(minimal minimal.c)
target_link_libraries(minimal PRIVATE midbf::midbf m)

add_executable(minimal_fortran minimal.f90)
target_link_libraries(minimal_fortran PRIVATE midbf::fortran)
