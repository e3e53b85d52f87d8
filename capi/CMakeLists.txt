# libsonclust.so, which is shared whatever BUILD_SHARED_LIBS says, and exports only the C functions.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(sonclust_c SHARED ${sources})
add_library(sonclust::c ALIAS sonclust_c)
sonclust_configure(sonclust_c)
target_include_directories(sonclust_c PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(sonclust_c PRIVATE sonclust::sonclust)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_options(sonclust_c PRIVATE "LINKER:--version-script=${exports}")
set_target_properties(
  sonclust_c
  PROPERTIES OUTPUT_NAME sonclust
             EXPORT_NAME c
             VERSION ${PROJECT_VERSION}
             SOVERSION ${PROJECT_VERSION_MAJOR}
             LINK_DEPENDS ${exports}
             INTERFACE_COMPILE_FEATURES "") # Its users need no C++.
