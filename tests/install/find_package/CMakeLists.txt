cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES C Fortran)

find_package(midbf 0.1 REQUIRED)
add_executable(minimal minimal.c)
target_link_libraries(minimal PRIVATE midbf::midbf m)

add_executable(minimal_fortran minimal.f90)
target_link_libraries(minimal_fortran PRIVATE midbf::fortran)
