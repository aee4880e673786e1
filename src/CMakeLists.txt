include(${PROJECT_SOURCE_DIR}/cmake/dependencies.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/private_blas.cmake)

# Each folder includes only those before it.
set(folders base simd linalg geometry kernel operator recovery butterfly partition pipeline io)
list(TRANSFORM folders APPEND "/*.cpp" OUTPUT_VARIABLE patterns)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})

add_library(midbf_core STATIC ${sources})
target_include_directories(midbf_core PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(midbf_core PRIVATE
  OpenMP::OpenMP_CXX Threads::Threads PkgConfig::MIDBF_HIGHWAY midbf_blas
  PkgConfig::MIDBF_QHULL PkgConfig::MIDBF_XXHASH)
target_compile_options(midbf_core PRIVATE -fno-math-errno)

# A unity build has one unit for each folder. Highway's sources include themselves once for each
# target, so they stay single except for the linter, which reads one target.
set_target_properties(midbf_core PROPERTIES UNITY_BUILD_MODE GROUP)
if(NOT MIDBF_LINT)
  list(REMOVE_ITEM folders simd)
endif()
foreach(folder IN LISTS folders)
  file(GLOB_RECURSE members ${folder}/*.cpp)
  set_source_files_properties(${members} PROPERTIES UNITY_GROUP ${folder})
endforeach()

# The kernels interleave independent chains of arithmetic, which GCC would sort apart again.
file(GLOB kernels simd/*.cpp)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS -fno-tree-ter)
endif()

# Checks on every pointer keep Highway's inlined vectors in memory, and the compiler then takes
# minutes for one kernel. AddressSanitizer still sees each load and store.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=.*undefined")
  set_source_files_properties(${kernels} PROPERTIES COMPILE_DEFINITIONS MIDBF_SANITIZED
    COMPILE_OPTIONS -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr)
endif()

# The kernels keep vectors in arrays, which scalable vector types do not allow.
target_compile_definitions(midbf_core PRIVATE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

# That leaves NEON on aarch64, where every processor has it. To choose it at run time, Highway would
# ask for AES too, and GCC then cannot inline its vectors into std::array.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  set_property(SOURCE ${kernels} APPEND PROPERTY COMPILE_DEFINITIONS
    HWY_COMPILE_ONLY_STATIC TOOLCHAIN_MISS_SYS_AUXV_H)
  # GCC 12.2's removal of dead machine code never ends on simd/angles.cpp.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    set_property(SOURCE ${kernels} APPEND PROPERTY COMPILE_OPTIONS -fno-dce)
  endif()
endif()
