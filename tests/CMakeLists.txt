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
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${folder})
endfunction()

# Tests of the modules link their objects; tests of the product go through the C ABI.
midbf_add_tests(core midbf_core)
midbf_add_tests(recovery midbf_core)
midbf_add_tests(api midbf_client)

if(TARGET midbf_mpi)
  add_subdirectory(mpi)
endif()
