add_library(midbf_harness STATIC harness.cpp synthetic.cpp)
target_link_libraries(midbf_harness PUBLIC midbf_client midbf_core)

# Every build compiles the target, so that it cannot rot; only the fuzz preset links it.
add_library(fuzz_loader_entry OBJECT loader.cpp)
target_link_libraries(fuzz_loader_entry PUBLIC midbf_harness)
if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  add_executable(fuzz_loader)
  target_link_libraries(fuzz_loader PRIVATE fuzz_loader_entry)
  target_link_options(fuzz_loader PRIVATE -fsanitize=fuzzer)
endif()
