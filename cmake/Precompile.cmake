# Parsing the standard library and Eigen is most of the cost of compiling a typical source, so the
# targets share a few precompiled headers. A launcher is taken for a compiler cache, which they
# would defeat. GCC only: it falls back on parsing when a header does not fit, where Clang fails.
if(CMAKE_CXX_COMPILER_LAUNCHER OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(sonclust_precompile_by_default OFF)
else()
  set(sonclust_precompile_by_default ON)
endif()
option(SONCLUST_PRECOMPILE_HEADERS "Build faster with precompiled headers"
       ${sonclust_precompile_by_default})

# A precompiled header fits only sources with the same optimisation, so each kind has an owner.
function(sonclust_add_header_owner owner unoptimised eigen)
  set(source ${PROJECT_BINARY_DIR}/precompiled.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "")
  add_library(${owner} OBJECT EXCLUDE_FROM_ALL ${source})
  sonclust_set_flags(${owner})
  target_link_libraries(${owner} PRIVATE fmt::fmt)
  target_precompile_headers(
    ${owner} PRIVATE <algorithm> <array> <chrono> <cmath> <filesystem> <functional> <map> <memory>
    <numeric> <optional> <random> <span> <sstream> <string> <variant> <vector> <fmt/format.h>)
  if(unoptimised)
    target_compile_options(${owner} PRIVATE -O0)
  endif()
  if(eigen)
    target_link_libraries(${owner} PRIVATE Eigen3::Eigen)
    target_precompile_headers(${owner} PRIVATE <Eigen/SparseCore>)
  endif()
endfunction()

function(sonclust_precompile target unoptimised eigen)
  if(NOT SONCLUST_PRECOMPILE_HEADERS)
    return()
  endif()
  set(owner sonclust_headers)
  if(unoptimised)
    string(APPEND owner _unoptimised)
  endif()
  if(eigen)
    string(APPEND owner _eigen)
    target_link_libraries(${target} PRIVATE Eigen3::Eigen)
  endif()
  if(NOT TARGET ${owner})
    sonclust_add_header_owner(${owner} ${unoptimised} ${eigen})
  endif()
  target_precompile_headers(${target} REUSE_FROM ${owner})
  target_link_libraries(${target} PRIVATE fmt::fmt)
  # Programs would otherwise get -fPIE, which does not fit a header compiled for a library.
  target_compile_options(${target} PRIVATE -fPIC -Wno-error=invalid-pch)
endfunction()
