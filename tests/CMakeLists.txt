find_package(GTest REQUIRED)
include(GoogleTest)

# One test program for the sources in a folder.
function(midbf_add_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE midbf_problems GTest::gtest_main ${ARGN})
  # The time goes in the libraries, so more optimization would only slow the compiler.
  if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    target_compile_options(${folder}_tests PRIVATE -O0)
  else()
    target_compile_options(${folder}_tests PRIVATE -O1)
  endif()
  # Tests run side by side, where threads that spin while they wait would starve each other.
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
    PROPERTIES LABELS ${folder} ENVIRONMENT OMP_WAIT_POLICY=passive TIMEOUT 900)
endfunction()

# Tests of the modules link their objects; tests of the product go through the C ABI.
midbf_add_tests(core midbf_core)
midbf_add_tests(recovery midbf_core)
midbf_add_tests(api midbf_client)

if(TARGET midbf_mpi)
  add_subdirectory(mpi)
endif()

# These play a host that uses OpenMP and OpenBLAS itself.
find_package(OpenMP REQUIRED COMPONENTS C CXX)
find_package(PkgConfig REQUIRED)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
midbf_add_tests(safety midbf_client OpenMP::OpenMP_CXX PkgConfig::OPENBLAS)
# The replaced allocator must not be inlined into the tests that it watches.
set_source_files_properties(safety/heap.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
foreach(host IN ITEMS plain openmp)
  add_executable(late_load_${host} safety/late_load.c)
  target_include_directories(late_load_${host} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(late_load_${host} PRIVATE ${CMAKE_DL_LIBS})
  add_test(NAME safety.late_load.${host} COMMAND late_load_${host} $<TARGET_FILE:midbf>)
endforeach()
target_link_libraries(late_load_openmp PRIVATE OpenMP::OpenMP_C)
add_test(NAME safety.layers COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/safety/layers.sh)

add_subdirectory(abi)
add_subdirectory(fuzz)
add_library(midbf_samples INTERFACE)
target_compile_definitions(midbf_samples INTERFACE MIDBF_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/saved")
midbf_add_tests(saved midbf_harness midbf_samples)
add_executable(record_samples saved/record/record.cpp)
target_link_libraries(record_samples PRIVATE midbf_client midbf_samples)
