find_package(MPI REQUIRED COMPONENTS C)

# Open MPI runs on this machine alone, over shared memory. The ranks may outnumber the cores, so
# they give way while they wait.
set(environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
  OMPI_MCA_plm=isolated OMPI_MCA_oob_tcp_if_include=lo
  OMP_NUM_THREADS=1 OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1)
# Open MPI never frees much of what it allocates, in plug-ins that are unloaded by the time of a report.
list(APPEND environment ASAN_OPTIONS=detect_leaks=0)
set(launch ${MPIEXEC_EXECUTABLE} ${MPIEXEC_PREFLAGS} ${MPIEXEC_NUMPROC_FLAG})

function(midbf_add_mpi_test name ranks target)
  add_test(NAME mpi.${name} COMMAND ${launch} ${ranks} $<TARGET_FILE:${target}>)
  set_tests_properties(mpi.${name} PROPERTIES
    LABELS mpi PROCESSORS ${ranks} TIMEOUT 600 ENVIRONMENT "${environment}")
endfunction()

# Unoptimized, these compile quickly, and nearly all their time goes in the libraries.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(mpi_tests ${sources})
target_compile_options(mpi_tests PRIVATE -O0)
target_link_libraries(mpi_tests PRIVATE midbf::mpi midbf_distributed midbf_client GTest::gtest)
foreach(ranks RANGE 1 4)
  midbf_add_mpi_test(ranks${ranks} ${ranks} mpi_tests)
endforeach()

set(examples ${PROJECT_SOURCE_DIR}/docs/examples/mpi)
add_executable(mpi_example_c ${examples}/fio1d.c)
target_link_libraries(mpi_example_c PRIVATE midbf::mpi m)
set_target_properties(mpi_example_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_compile_options(mpi_example_c PRIVATE -pedantic-errors)
midbf_add_mpi_test(example.c 3 mpi_example_c)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  find_package(MPI COMPONENTS Fortran)
endif()
if(MPI_Fortran_HAVE_F08_MODULE)
  include(${PROJECT_SOURCE_DIR}/capi/fortran/target.cmake)
  include(${PROJECT_SOURCE_DIR}/capi/mpi/mpi_target.cmake)
  add_executable(mpi_example_fortran ${examples}/fio1d.f90)
  add_executable(mpi_binding_test binding_test.f90)
  foreach(target IN ITEMS mpi_example_fortran mpi_binding_test)
    target_link_libraries(${target} PRIVATE midbf::mpi_fortran MPI::MPI_Fortran)
  endforeach()
  midbf_add_mpi_test(example.fortran 2 mpi_example_fortran)
  midbf_add_mpi_test(fortran 3 mpi_binding_test)
endif()

if(MIDBF_TEST_BINDINGS AND MPI_Fortran_HAVE_F08_MODULE)
  add_test(NAME mpi.install COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/install.sh ${launch} 2)
  list(APPEND environment MIDBF_SOURCE=${PROJECT_SOURCE_DIR} MIDBF_BUILD=${PROJECT_BINARY_DIR}
    MIDBF_LIBDIR=${CMAKE_INSTALL_LIBDIR})
  set_tests_properties(mpi.install PROPERTIES
    LABELS mpi TIMEOUT 600 FIXTURES_REQUIRED prefix ENVIRONMENT "${environment}")
endif()
