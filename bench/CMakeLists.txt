find_package(benchmark REQUIRED)
add_executable(bench_kernels kernels.cpp)
target_link_libraries(bench_kernels PRIVATE midbf_core benchmark::benchmark)

add_subdirectory(peers)
