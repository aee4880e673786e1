# Drivers that run other libraries on our test problems. Each is built only if its library is
# installed, for instance under CMAKE_PREFIX_PATH.
find_package(ButterflyPACK 4.1 CONFIG QUIET)
if(NOT ButterflyPACK_FOUND)
  message(STATUS "ButterflyPACK not found: its benchmark driver is left out")
  return()
endif()

# Its tensor butterfly has a Fortran interface only.
enable_language(Fortran)
find_package(MPI REQUIRED COMPONENTS CXX)

add_executable(peer_butterflypack
  butterflypack.cpp
  butterflypack_matrix.cpp
  butterflypack_setup.cpp
  butterflypack_tensor.cpp
  butterflypack_tensor.f90)
target_compile_definitions(peer_butterflypack PRIVATE HAVE_MPI OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(peer_butterflypack PRIVATE
  midbf_problems ButterflyPACK::butterflypack MPI::MPI_CXX ${CMAKE_DL_LIBS})
