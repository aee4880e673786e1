file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(midbf_distributed STATIC ${sources})
target_link_libraries(midbf_distributed PUBLIC midbf_core MPI::MPI_C)
# Only MPI's C interface is used. Its C++ bindings would need another library.
target_compile_definitions(midbf_distributed PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
