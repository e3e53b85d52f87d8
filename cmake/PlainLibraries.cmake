# Imported targets for the libraries that Debian 12 ships without a usable CMake package.
# Those that are not found are listed in sonclust_missing_libraries.
set(sonclust_missing_libraries "")

function(sonclust_import_library target library header)
  if(TARGET ${target})
    return()
  endif()
  find_library(SONCLUST_${library}_LIBRARY ${library})
  find_path(SONCLUST_${library}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN})
  if(NOT SONCLUST_${library}_LIBRARY OR NOT SONCLUST_${library}_INCLUDE_DIR)
    set(sonclust_missing_libraries ${sonclust_missing_libraries} ${library} PARENT_SCOPE)
    return()
  endif()
  add_library(${target} UNKNOWN IMPORTED)
  set_target_properties(
    ${target} PROPERTIES IMPORTED_LOCATION ${SONCLUST_${library}_LIBRARY}
                         INTERFACE_INCLUDE_DIRECTORIES ${SONCLUST_${library}_INCLUDE_DIR})
endfunction()

find_package(CHOLMOD CONFIG QUIET)
find_package(AMD CONFIG QUIET)
sonclust_import_library(SuiteSparse::CHOLMOD cholmod cholmod.h suitesparse)
sonclust_import_library(SuiteSparse::AMD amd amd.h suitesparse)
sonclust_import_library(sonclust_dependency::openblas openblas cblas.h openblas)
sonclust_import_library(sonclust_dependency::qd qd qd/dd_real.h)
