# The shared object of the R package. ../configure sets the variables.
cmake_minimum_required(VERSION 3.22)
project(sonclust_r LANGUAGES CXX)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

if(SONCLUST_PREFIX)
  list(PREPEND CMAKE_PREFIX_PATH ${SONCLUST_PREFIX})
  find_package(sonclust ${SONCLUST_PACKAGE_VERSION} EXACT REQUIRED)
elseif(EXISTS ${PROJECT_SOURCE_DIR}/../tools/library/CMakeLists.txt)
  add_subdirectory(../tools/library library)
else()
  message(FATAL_ERROR "Install the tarball that scripts/r-package makes, or set SONCLUST_PREFIX.")
endif()

add_library(bindings MODULE clustering.cpp cones.cpp convert.cpp description.cpp init.cpp
                            requests.cpp)
# The sources only convert, and most of their cost is in the headers that they share.
set_target_properties(bindings PROPERTIES OUTPUT_NAME sonclust PREFIX "" UNITY_BUILD ON
                                          CXX_VISIBILITY_PRESET hidden)
target_compile_options(bindings PRIVATE -O1 -Wall -Wextra
                                        $<$<BOOL:${SONCLUST_WARNINGS_AS_ERRORS}>:-Werror>)
target_include_directories(bindings SYSTEM PRIVATE ${R_INCLUDE_DIR} ${CPP11_INCLUDE_DIR})
target_link_libraries(bindings PRIVATE sonclust::sonclust)
# Other packages in the session may hold their own builds of the templates that we use.
target_link_options(bindings PRIVATE LINKER:--exclude-libs,ALL)
