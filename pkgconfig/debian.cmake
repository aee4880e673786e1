# `cpack` builds one .deb with the library and its development files.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME libmidbf)
set(CPACK_PACKAGE_CONTACT "the libmidbf authors")
set(CPACK_PACKAGE_DESCRIPTION
  "Applies kernels a(x, xi) exp(2 pi i Phi(x, xi)) in O(N log N), by phase recovery
and butterfly factorization.")
# Only the main component, so that the package does not depend on MPI.
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};midbf;midbf;/")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
# The dependencies are read from what the library links to.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These also make the package run ldconfig.
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "/build/")
include(CPack)
