# In a project that has enabled Fortran, midbf::mpi_fortran compiles the module with its compiler.
if(TARGET midbf_fortran AND NOT TARGET midbf_mpi_fortran)
  add_library(midbf_mpi_fortran STATIC EXCLUDE_FROM_ALL "${CMAKE_CURRENT_LIST_DIR}/midbf_mpi.f90")
  add_library(midbf::mpi_fortran ALIAS midbf_mpi_fortran)
  get_target_property(midbf_modules midbf_fortran Fortran_MODULE_DIRECTORY)
  set_target_properties(midbf_mpi_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${midbf_modules}"
    POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(midbf_mpi_fortran PUBLIC midbf::fortran midbf::mpi)
endif()
