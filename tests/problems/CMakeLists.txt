# Shared by tests, benchmarks and peers' drivers, so that all run the same kernel code. It links
# nothing of libmidbf, which keeps it an independent reference.
add_library(midbf_problems STATIC
  catalogue.cpp
  cloud.cpp
  families/anomalies.cpp
  families/edges.cpp
  families/family.cpp
  families/singular.cpp
  families/smooth.cpp
  families/special.cpp
  irregular.cpp
  legendre.cpp
  problem.cpp
  random_problem.cpp
  recurrences.cpp
  reference.cpp
  sphere.cpp
  table.cpp)
target_include_directories(midbf_problems PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_compile_features(midbf_problems PUBLIC cxx_std_20)
set_target_properties(midbf_problems PROPERTIES POSITION_INDEPENDENT_CODE ON)
