# The project in which check-releases builds a release's tests and examples on today's libraries.
cmake_minimum_required(VERSION 3.22)
project(release_tests LANGUAGES CXX)
find_package(sonclust ${RELEASE} REQUIRED)
find_package(doctest REQUIRED)
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
link_libraries(sonclust::sonclust)

add_executable(cluster_points examples/cluster_points.cpp)
add_executable(cone_program examples/cone_program.cpp)
add_executable(consumer examples/consumer/main.cpp)

# A test that includes an uninstalled header is no user's program. Those of tables all do, by a helper.
file(GLOB sources tests/*/*_test.cpp)
list(FILTER sources EXCLUDE REGEX "tests/table/")
foreach(source IN LISTS sources)
  file(STRINGS ${source} includes REGEX "^#include \"")
  list(FILTER includes EXCLUDE REGEX "\"tests/")
  if(NOT includes)
    list(APPEND public_tests ${source})
  endif()
endforeach()
file(GLOB helpers tests/support/*.cpp tests/solver/programs.cpp tests/sonclust/samples.cpp)
add_executable(public_tests ${public_tests} ${helpers})
# Only the helper samples.cpp reaches into the checkout, for a function that renumbers labels.
target_include_directories(public_tests PRIVATE . ${CHECKOUT})
target_compile_definitions(public_tests PRIVATE SONCLUST_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(public_tests PRIVATE doctest::doctest fmt::fmt ZLIB::ZLIB gmpxx gmp)
