# midbf_blas is the library's own OpenBLAS, which no other BLAS in the process can replace and which
# shares no settings with one. A partial link joins what the routines need with their surroundings,
# and then all other names become local.
set(routines cblas_dgemm cblas_zgemm cblas_dsyrk cblas_zherk cblas_dtrsm cblas_ztrsm
  openblas_get_config openblas_get_parallel)
foreach(routine IN ITEMS dgeqrf zgeqrf dorgqr zungqr dgeqp3 zgeqp3 dpstrf zpstrf
                         dgesdd zgesdd dgesvd zgesvd)
  list(APPEND routines LAPACKE_${routine}_work)
endforeach()

# The linker must see machine code here, and a sanitizer's runtime starts after OpenBLAS.
add_library(midbf_blas_surroundings OBJECT ${PROJECT_SOURCE_DIR}/src/linalg/openblas_surroundings.c)
set_target_properties(midbf_blas_surroundings PROPERTIES UNITY_BUILD OFF)
target_compile_options(midbf_blas_surroundings PRIVATE -fno-lto -fno-sanitize=all)

set(parts $<TARGET_OBJECTS:midbf_blas_surroundings>)
if(MIDBF_LAPACKE_ARCHIVE)
  list(APPEND parts ${MIDBF_LAPACKE_ARCHIVE})
endif()
list(APPEND parts ${MIDBF_OPENBLAS_ARCHIVE})

set(object ${CMAKE_CURRENT_BINARY_DIR}/private_blas.o)
if(APPLE)
  list(TRANSFORM routines REPLACE "(.+)" "-Wl,-u,_\\1,-exported_symbol,_\\1" OUTPUT_VARIABLE wanted)
  set(commands COMMAND ${CMAKE_C_COMPILER} -r -nostdlib ${wanted} ${parts} -o ${object})
else()
  list(TRANSFORM routines PREPEND --undefined= OUTPUT_VARIABLE wanted)
  list(TRANSFORM routines PREPEND --keep-global-symbol= OUTPUT_VARIABLE kept)
  set(commands COMMAND ${CMAKE_LINKER} -r ${wanted} ${parts} -o ${object}
    COMMAND ${CMAKE_OBJCOPY} ${kept} ${object})
endif()
add_custom_command(OUTPUT ${object} ${commands} DEPENDS midbf_blas_surroundings ${parts} VERBATIM)

add_library(midbf_blas STATIC ${object})
set_target_properties(midbf_blas PROPERTIES LINKER_LANGUAGE C)
target_include_directories(midbf_blas SYSTEM INTERFACE
  ${MIDBF_OPENBLAS_INCLUDE_DIRS} ${MIDBF_LAPACKE_HEADERS})
target_link_libraries(midbf_blas INTERFACE Threads::Threads m)
