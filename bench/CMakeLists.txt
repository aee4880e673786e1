find_package(benchmark REQUIRED)
add_executable(bench_kernels kernels.cpp)
target_link_libraries(bench_kernels PRIVATE midbf_core benchmark::benchmark)

if(TARGET midbf_mpi)
  add_executable(bench_mpi mpi.cpp)
  target_link_libraries(bench_mpi PRIVATE midbf::mpi midbf_client)
endif()

add_subdirectory(peers)
