cmake_minimum_required(VERSION 3.22)

file(STRINGS include/midbf.h version_lines REGEX "^#define MIDBF_VERSION_")
string(REGEX MATCHALL "[0-9]+" version_parts "${version_lines}")
list(JOIN version_parts "." version)
project(midbf VERSION ${version} DESCRIPTION "Fast oscillatory transforms" LANGUAGES NONE)

# Those who come by pip may have no compiler, and CMake's own error names no remedy.
if(SKBUILD)
  include(CheckLanguage)
  check_language(CXX)
  if(NOT CMAKE_CXX_COMPILER)
    message(FATAL_ERROR "No C++ compiler works. On Debian or Ubuntu, run as root:\n"
      "  apt-get install g++")
  endif()
endif()
enable_language(C CXX)

option(MIDBF_BUILD_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})
option(MIDBF_TEST_BINDINGS "Also test the install routes, the bindings and the docs" OFF)
option(MIDBF_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(MIDBF_UNITY "Compile each folder as one unit: quicker from scratch, slower after an edit" ON)
option(MIDBF_WERROR "Treat compiler warnings as errors" OFF)

# An unoptimized build is a hundred times slower, so it is never the default.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_UNITY_BUILD ${MIDBF_UNITY})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;$<$<BOOL:${MIDBF_WERROR}>:-Werror>>")

# GCC takes each source of a unity file for a header.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)

# The library needs IEEE arithmetic: it rounds by adding, and looks for NaNs. So it takes back what
# a parent project or CXXFLAGS may have relaxed, for its own folders only.
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-fno-fast-math>
  $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-cx-limited-range>)
# Nor may the linker add code that makes the whole process flush small numbers to zero.
add_link_options("$<$<LINK_LANGUAGE:CXX>:-fno-fast-math;-fno-unsafe-math-optimizations;-O3>")

include(cmake/shared_library.cmake)
add_subdirectory(src)
add_subdirectory(capi)
include(capi/fortran/target.cmake)
include(pkgconfig/install.cmake)
if(NOT SKBUILD)
  add_subdirectory(capi/mpi)
endif()

if(MIDBF_BUILD_TESTS OR MIDBF_BUILD_BENCHMARKS)
  add_subdirectory(tests/problems)
  add_subdirectory(tests/client)
endif()
if(MIDBF_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(docs/examples)
  if(MIDBF_TEST_BINDINGS)
    add_subdirectory(tests/install)
  endif()
endif()
if(MIDBF_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
