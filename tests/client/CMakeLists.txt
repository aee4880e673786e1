find_package(PkgConfig REQUIRED)
pkg_check_modules(CLIENT_BLAS REQUIRED IMPORTED_TARGET openblas)

add_library(midbf_client STATIC client.cpp judge.cpp served_table.cpp trial.cpp)
target_link_libraries(midbf_client PUBLIC midbf::midbf midbf_problems PRIVATE PkgConfig::CLIENT_BLAS)
