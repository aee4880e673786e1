# Each test is a script that does what a user would, in a folder outside the source tree.
function(midbf_add_script name script)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "SETS_UP" "NEEDS;ARGUMENTS")
  add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${arg_ARGUMENTS})
  set(environment
    MIDBF_SOURCE=${PROJECT_SOURCE_DIR} MIDBF_BUILD=${PROJECT_BINARY_DIR}
    MIDBF_VERSION=${PROJECT_VERSION} MIDBF_LIBDIR=${CMAKE_INSTALL_LIBDIR}
    CC=${CMAKE_C_COMPILER} CXX=${CMAKE_CXX_COMPILER})
  set_tests_properties(${name} PROPERTIES LABELS bindings ENVIRONMENT "${environment}"
    FIXTURES_SETUP "${arg_SETS_UP}" FIXTURES_REQUIRED "${arg_NEEDS}" SKIP_RETURN_CODE 77)
endfunction()

midbf_add_script(install.prefix prefix.sh SETS_UP prefix)
midbf_add_script(install.repository repository.sh SETS_UP repository)
midbf_add_script(install.wheel wheel.sh SETS_UP environment NEEDS repository)
midbf_add_script(install.pkg_config pkg_config.sh NEEDS prefix)
midbf_add_script(install.find_package cmake.sh NEEDS prefix ARGUMENTS find_package)
midbf_add_script(install.fetch_content cmake.sh NEEDS repository ARGUMENTS fetch_content)
midbf_add_script(install.fast_math fast_math.sh)
midbf_add_script(install.host_blas host_blas.sh NEEDS prefix)
midbf_add_script(install.missing_packages missing_packages.sh)
midbf_add_script(install.pip_folder pip.sh NEEDS repository ARGUMENTS folder)
midbf_add_script(install.pip_git pip.sh NEEDS repository ARGUMENTS git)
# cpack and `cmake --install` both write in the build tree, so they take turns.
midbf_add_script(install.deb deb.sh NEEDS prefix)

add_subdirectory(../bindings ${PROJECT_BINARY_DIR}/tests/bindings)
