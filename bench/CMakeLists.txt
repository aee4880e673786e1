find_package(benchmark REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)

# simd::multiply(const Product<double>&, const Upcoming&), which bench_gemm times.
set(gemm _ZN5midbf4simd8multiplyERKNS0_7ProductIdEERKSt5arrayISt4spanIKSt4byteLm18446744073709551615EELm3EE)
add_compile_definitions(MIDBF_GEMM_SYMBOL="${gemm}")

# The linter reads the programs as two units, with each main under another name.
if(MIDBF_LINT)
  file(GLOB sources *.cpp)
  add_library(bench_all OBJECT ${sources})
  target_link_libraries(bench_all PRIVATE
    midbf_core midbf_client midbf::mpi benchmark::benchmark PkgConfig::OPENBLAS)
  target_compile_definitions(bench_all PRIVATE main=main_of_this_file)
  set_target_properties(bench_all PROPERTIES
    UNITY_BUILD_MODE GROUP UNITY_BUILD_UNIQUE_ID main_of_this_file)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP client)
  set_source_files_properties(calibrate.cpp gemm.cpp kernels.cpp recovery.cpp PROPERTIES UNITY_GROUP core)
  return()
endif()

add_executable(bench_kernels kernels.cpp)
target_link_libraries(bench_kernels PRIVATE midbf_core benchmark::benchmark PkgConfig::OPENBLAS)

foreach(program accuracy black_box measure paper rounds small)
  add_executable(bench_${program} ${program}.cpp)
  target_link_libraries(bench_${program} PRIVATE midbf_client)
endforeach()

add_library(bench_harness OBJECT ${PROJECT_SOURCE_DIR}/tests/recovery/harness.cpp)
target_link_libraries(bench_harness PUBLIC midbf_core midbf_problems)
foreach(program calibrate gemm recovery)
  add_executable(bench_${program} ${program}.cpp)
  target_link_libraries(bench_${program} PRIVATE bench_harness)
endforeach()

target_link_options(bench_gemm PRIVATE LINKER:--wrap=${gemm})

if(TARGET midbf_mpi)
  add_executable(bench_mpi mpi.cpp)
  target_link_libraries(bench_mpi PRIVATE midbf::mpi midbf_client)
endif()

add_subdirectory(peers)

add_custom_target(benchmarks)
foreach(target bench_kernels bench_accuracy bench_black_box bench_measure bench_paper bench_recovery
               bench_calibrate bench_gemm bench_rounds bench_small bench_mpi peer_butterflypack)
  if(TARGET ${target})
    add_dependencies(benchmarks ${target})
  endif()
endforeach()
