find_package(MPI COMPONENTS C)
if(NOT MPI_C_FOUND)
  message(STATUS "libmidbf_mpi is left out; to build it, install libopenmpi-dev")
  return()
endif()
add_subdirectory(${PROJECT_SOURCE_DIR}/src/distributed ${PROJECT_BINARY_DIR}/src/distributed)

add_library(midbf_mpi SHARED factorization.cpp host.cpp)
add_library(midbf::mpi ALIAS midbf_mpi)
target_include_directories(midbf_mpi PRIVATE ..)
target_link_libraries(midbf_mpi PUBLIC midbf::midbf MPI::MPI_C PRIVATE midbf_distributed)
target_compile_definitions(midbf_mpi
  PRIVATE MIDBF_VERSION_TEXT="${PROJECT_VERSION}"
  INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
set(exports ${PROJECT_SOURCE_DIR}/capi/exports.map)
target_link_options(midbf_mpi PRIVATE "LINKER:--version-script=${exports}" "LINKER:-z,nodelete")
# Clang leaves the sanitizers' runtime to the program.
if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  target_link_options(midbf_mpi PRIVATE "LINKER:--no-undefined")
endif()
set_target_properties(midbf_mpi PROPERTIES
  EXPORT_NAME mpi
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
  INSTALL_RPATH "$ORIGIN"
  LINK_DEPENDS ${exports})

include(mpi_target.cmake)
include(${PROJECT_SOURCE_DIR}/pkgconfig/install-mpi.cmake)
