cmake_minimum_required(VERSION 3.22)

file(STRINGS include/midbf.h version_lines REGEX "^#define MIDBF_VERSION_")
string(REGEX MATCHALL "[0-9]+" version_parts "${version_lines}")
list(JOIN version_parts "." version)
project(midbf VERSION ${version} DESCRIPTION "Fast oscillatory transforms" LANGUAGES C CXX)

option(MIDBF_BUILD_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})
option(MIDBF_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(MIDBF_WERROR "Treat compiler warnings as errors" OFF)

# An unoptimized build is a hundred times slower, so it is never the default.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;$<$<BOOL:${MIDBF_WERROR}>:-Werror>>")

add_subdirectory(src)
add_subdirectory(capi)

if(MIDBF_BUILD_TESTS OR MIDBF_BUILD_BENCHMARKS)
  add_subdirectory(tests/problems)
  add_subdirectory(tests/client)
endif()
if(MIDBF_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(docs/examples)
endif()
if(MIDBF_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
