find_package(benchmark REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)

add_executable(bench_kernels kernels.cpp)
target_link_libraries(bench_kernels PRIVATE midbf_core benchmark::benchmark PkgConfig::OPENBLAS)

foreach(program accuracy black_box measure paper)
  add_executable(bench_${program} ${program}.cpp)
  target_link_libraries(bench_${program} PRIVATE midbf_client)
endforeach()

add_executable(bench_recovery recovery.cpp ${PROJECT_SOURCE_DIR}/tests/recovery/harness.cpp)
target_link_libraries(bench_recovery PRIVATE midbf_core midbf_problems)

if(TARGET midbf_mpi)
  add_executable(bench_mpi mpi.cpp)
  target_link_libraries(bench_mpi PRIVATE midbf::mpi midbf_client)
endif()

add_subdirectory(peers)

add_custom_target(benchmarks)
foreach(target bench_kernels bench_accuracy bench_black_box bench_measure bench_paper bench_recovery
               bench_mpi peer_butterflypack)
  if(TARGET ${target})
    add_dependencies(benchmarks ${target})
  endif()
endforeach()
