find_package(benchmark REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)

add_executable(bench_kernels kernels.cpp)
target_link_libraries(bench_kernels PRIVATE midbf_core benchmark::benchmark PkgConfig::OPENBLAS)

foreach(program accuracy black_box measure paper)
  add_executable(bench_${program} ${program}.cpp)
  target_link_libraries(bench_${program} PRIVATE midbf_client)
endforeach()

if(TARGET midbf_mpi)
  add_executable(bench_mpi mpi.cpp)
  target_link_libraries(bench_mpi PRIVATE midbf::mpi midbf_client)
endif()

add_subdirectory(peers)
