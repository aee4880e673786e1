# Makes a shared library one of the product: versioned, exporting only midbf_*, and never unloaded,
# which would take OpenMP's code from under its idle threads.
function(midbf_shared_library target)
  # Hidden visibility alone would still export OpenBLAS and instances of standard templates.
  if(APPLE)
    # There a library with thread-local variables stays loaded, and undefined names are errors.
    target_link_options(${target} PRIVATE "LINKER:-exported_symbol,_midbf_*"
      "LINKER:-exported_symbol,__ZT?N5midbf5ErrorE")
  else()
    set(exports ${PROJECT_SOURCE_DIR}/capi/exports.map)
    target_link_options(${target} PRIVATE "LINKER:--version-script=${exports}" "LINKER:-z,nodelete")
    set_target_properties(${target} PROPERTIES LINK_DEPENDS ${exports})
    # A routine that the private BLAS lacks would otherwise come from the host. Clang leaves the
    # sanitizers' runtime to the program, and a parent project may ask for them in any way.
    if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
      target_link_options(${target} PRIVATE "LINKER:--no-undefined")
    endif()
  endif()
  target_compile_definitions(${target} PRIVATE MIDBF_VERSION_TEXT="${PROJECT_VERSION}")
  set_target_properties(${target} PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
endfunction()
