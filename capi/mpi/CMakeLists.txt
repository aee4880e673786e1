find_package(MPI COMPONENTS C)
if(NOT MPI_C_FOUND)
  message(STATUS "libmidbf_mpi is left out; to build it, install libopenmpi-dev")
  return()
endif()
add_subdirectory(${PROJECT_SOURCE_DIR}/src/distributed ${PROJECT_BINARY_DIR}/src/distributed)

add_library(midbf_mpi SHARED factorization.cpp host.cpp)
add_library(midbf::mpi ALIAS midbf_mpi)
midbf_shared_library(midbf_mpi)
target_include_directories(midbf_mpi PRIVATE ..)
target_link_libraries(midbf_mpi PUBLIC midbf::midbf MPI::MPI_C PRIVATE midbf_distributed)
target_compile_definitions(midbf_mpi INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
set_target_properties(midbf_mpi PROPERTIES
  EXPORT_NAME mpi
  INSTALL_RPATH "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>")

include(mpi_target.cmake)
include(${PROJECT_SOURCE_DIR}/pkgconfig/install-mpi.cmake)
