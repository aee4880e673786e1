foreach(library IN ITEMS midbf midbf_mpi)
  if(NOT TARGET ${library})
    continue()
  endif()
  # abidiff reads the signatures from the debug information of the thin C layer.
  target_compile_options(${library} PRIVATE -g)
  if(library STREQUAL midbf_mpi)
    set(more_objects $<TARGET_FILE:midbf_distributed>)
  endif()
  # A sanitizer brings symbols of its own.
  if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    add_test(NAME abi.exports.${library} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/exports.sh
      $<TARGET_FILE:${library}> ${PROJECT_SOURCE_DIR}/include/${library}.h ${PROJECT_VERSION_MAJOR}
      $<TARGET_OBJECTS:${library}> $<TARGET_FILE:midbf_core> ${more_objects}
      COMMAND_EXPAND_LISTS)
  endif()
endforeach()

find_package(OpenMP REQUIRED COMPONENTS C)
add_executable(abi_load load.c)
target_include_directories(abi_load PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(abi_load PRIVATE OpenMP::OpenMP_C PkgConfig::OPENBLAS ${CMAKE_DL_LIBS})
set_target_properties(abi_load PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_compile_options(abi_load PRIVATE -pedantic-errors)
add_test(NAME abi.load COMMAND abi_load $<TARGET_FILE:midbf>)
