file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(midbf SHARED ${sources})
add_library(midbf::midbf ALIAS midbf)
target_include_directories(midbf PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(midbf PRIVATE midbf_core)
target_compile_definitions(midbf PRIVATE MIDBF_VERSION_TEXT="${PROJECT_VERSION}")

# Hidden visibility alone would still export instances of standard templates.
target_link_options(midbf PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
# Unloading would take OpenMP's code from under its idle threads.
target_link_options(midbf PRIVATE "LINKER:-z,nodelete")
set_target_properties(midbf PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
