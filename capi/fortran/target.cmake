# In a project that has enabled Fortran, midbf::fortran compiles the module with its compiler.
if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET midbf_fortran)
  add_library(midbf_fortran STATIC EXCLUDE_FROM_ALL "${CMAKE_CURRENT_LIST_DIR}/midbf.f90")
  add_library(midbf::fortran ALIAS midbf_fortran)
  set_target_properties(midbf_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/midbf_modules"
    POSITION_INDEPENDENT_CODE ON)
  target_include_directories(midbf_fortran PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/midbf_modules")
  target_link_libraries(midbf_fortran PUBLIC midbf::midbf)
endif()
