# What `cmake --install` puts where. All paths in the installed files are relative, so the prefix
# can be chosen at install time and moved afterwards.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Installs pkgconfig/NAME.pc.in; further arguments go to install(). The template may use pc_prefix,
# and pc_libdir, pc_includedir and pc_datadir, which are relative to that.
function(midbf_install_pc name)
  set(prefix ${CMAKE_INSTALL_PREFIX})
  cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_LIBDIR BASE_DIRECTORY ${prefix} OUTPUT_VARIABLE libdir)
  cmake_path(RELATIVE_PATH prefix BASE_DIRECTORY ${libdir}/pkgconfig OUTPUT_VARIABLE pc_prefix)
  foreach(folder IN ITEMS libdir includedir datadir)
    string(TOUPPER ${folder} upper)
    cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_${upper} BASE_DIRECTORY ${prefix} OUTPUT_VARIABLE path)
    cmake_path(RELATIVE_PATH path BASE_DIRECTORY ${prefix} OUTPUT_VARIABLE pc_${folder})
  endforeach()
  configure_file(${PROJECT_SOURCE_DIR}/pkgconfig/${name}.pc.in ${name}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig ${ARGN})
endfunction()

# The licences of what is linked in, where the system keeps them as Debian does.
function(midbf_install_notices folder)
  foreach(name IN ITEMS openblas lapacke)
    install(FILES /usr/share/doc/lib${name}-dev/copyright DESTINATION ${folder}
      RENAME copyright.${name} OPTIONAL ${ARGN})
  endforeach()
endfunction()

if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  # A wheel holds no symbolic links, so the library goes in once, under a fixed name.
  install(PROGRAMS $<TARGET_FILE:midbf> DESTINATION midbf
    RENAME libmidbf${CMAKE_SHARED_LIBRARY_SUFFIX} COMPONENT python)
  midbf_install_notices(${SKBUILD_METADATA_DIR}/licenses COMPONENT python)
  return()
endif()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/midbf)
set(fortran_dir ${CMAKE_INSTALL_DATADIR}/midbf/fortran)
set(component COMPONENT midbf)

install(TARGETS midbf EXPORT midbf LIBRARY ${component}
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/midbf.h TYPE INCLUDE ${component})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/libmidbf RENAME copyright
  ${component})
midbf_install_notices(${CMAKE_INSTALL_DATADIR}/doc/libmidbf ${component})
# A compiled Fortran module suits only one compiler, so the source is installed.
install(DIRECTORY capi/fortran/ DESTINATION ${fortran_dir} ${component})
midbf_install_pc(midbf ${component})

install(EXPORT midbf NAMESPACE midbf:: FILE midbf-targets.cmake DESTINATION ${package_dir}
  ${component})
configure_package_config_file(pkgconfig/midbf-config.cmake.in midbf-config.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS fortran_dir)
write_basic_package_version_file(midbf-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/midbf-config.cmake
  ${PROJECT_BINARY_DIR}/midbf-config-version.cmake DESTINATION ${package_dir} ${component})

if(PROJECT_IS_TOP_LEVEL)
  include(${CMAKE_CURRENT_LIST_DIR}/debian.cmake)
endif()
