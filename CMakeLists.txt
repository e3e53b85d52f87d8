cmake_minimum_required(VERSION 3.22)
project(
  sonclust
  VERSION 1.2.0
  DESCRIPTION "Certified convex clustering on an interior-point method for second-order cones"
  LANGUAGES CXX)

option(SONCLUST_BUILD_PROGRAM "Build the sonclust program" ${PROJECT_IS_TOP_LEVEL})
option(SONCLUST_BUILD_C_LIBRARY "Build the shared library of the C interface" ${PROJECT_IS_TOP_LEVEL})
option(SONCLUST_BUILD_TESTS "Build the tests, the examples and the benchmark programs" OFF)
option(SONCLUST_BUILD_FUZZERS "With the tests, link the libFuzzer programs (needs Clang)" OFF)
option(SONCLUST_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(SONCLUST_WARNINGS_AS_ERRORS "Fail on any compiler warning" OFF)
option(SONCLUST_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(SONCLUST_BUILD_FUZZERS AND NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "The fuzzers need Clang: configure a new folder with CXX=clang++.")
endif()

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_SCAN_FOR_MODULES OFF)  # There are none, and the scan needs a further tool.

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Precompile.cmake)
include(cmake/Targets.cmake)

set(sonclust_parts base socp solver certify sonclust)
foreach(part IN LISTS sonclust_parts)
  add_subdirectory(${part} parts/${part})
endforeach()

if(SONCLUST_BUILD_PROGRAM)
  add_subdirectory(cli)
endif()

if(SONCLUST_BUILD_C_LIBRARY)
  add_subdirectory(capi)
endif()

if(SONCLUST_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
  add_subdirectory(examples)
endif()

if(SONCLUST_INSTALL)
  include(cmake/Install.cmake)
endif()
