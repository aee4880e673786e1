# Installs libmidbf_mpi as a component of its own, so that libmidbf can be packaged without MPI.
set(component COMPONENT mpi)
install(TARGETS midbf_mpi EXPORT midbf_mpi LIBRARY ${component})
install(FILES ${PROJECT_SOURCE_DIR}/include/midbf_mpi.h TYPE INCLUDE ${component})
install(FILES midbf_mpi.f90 mpi_target.cmake DESTINATION ${fortran_dir} ${component})
install(EXPORT midbf_mpi NAMESPACE midbf:: FILE midbf-mpi-targets.cmake DESTINATION ${package_dir}
  ${component})

# A program must use the MPI that the library was built with, so that one's flags are written out.
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE pc_mpi_cflags)
list(JOIN pc_mpi_cflags " " pc_mpi_cflags)
list(JOIN MPI_C_LIBRARIES " " pc_mpi_libs)
midbf_install_pc(midbf-mpi ${component})
