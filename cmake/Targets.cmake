# The flags of our own targets. All are private: nothing is imposed on a project that links us.
function(sonclust_set_flags target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  # Double-double arithmetic and the checker's error bounds need each operation rounded as written.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno
                                           -fno-semantic-interposition)
  if(SONCLUST_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(SONCLUST_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)
  endif()
  if(SONCLUST_BUILD_FUZZERS)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
endfunction()

# Our flags and precompiled headers. UNOPTIMISED is for code that only drives the libraries, where
# optimising would just slow the build; EIGEN is for targets most of whose sources include Eigen.
function(sonclust_configure target)
  cmake_parse_arguments(PARSE_ARGV 1 is "UNOPTIMISED;EIGEN" "" "")
  sonclust_set_flags(${target})
  if(is_UNOPTIMISED)
    target_compile_options(${target} PRIVATE -O0)
  endif()
  sonclust_precompile(${target} ${is_UNOPTIMISED} ${is_EIGEN})
endfunction()

# Lets a target include the uninstalled headers, by their path from the root of the project.
function(sonclust_use_internals target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
endfunction()

# The library sonclust::<part>, from the SOURCES, or else from every source below the current folder.
# Further arguments go to sonclust_configure.
function(sonclust_add_part part)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" SOURCES)
  if(NOT given_SOURCES)
    file(GLOB_RECURSE given_SOURCES CONFIGURE_DEPENDS *.cpp)
  endif()
  add_library(sonclust_${part} ${given_SOURCES})
  add_library(sonclust::${part} ALIAS sonclust_${part})
  sonclust_configure(sonclust_${part} ${given_UNPARSED_ARGUMENTS})
  sonclust_use_internals(sonclust_${part})
  target_include_directories(
    sonclust_${part} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(sonclust_${part} PRIVATE fmt::fmt)
  set_target_properties(sonclust_${part} PROPERTIES EXPORT_NAME ${part})
endfunction()
