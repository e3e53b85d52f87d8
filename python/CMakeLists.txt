# The extension module sonclust._core, and the program. pip configures this folder.
cmake_minimum_required(VERSION 3.22)
project(sonclust_python LANGUAGES CXX)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(SONCLUST_PREFIX "" CACHE PATH "An installed sonclust to link, in place of building it")
if(SONCLUST_PREFIX)
  list(PREPEND CMAKE_PREFIX_PATH ${SONCLUST_PREFIX})
  find_package(sonclust ${SKBUILD_PROJECT_VERSION} EXACT REQUIRED)
  if(TARGET sonclust::program)
    install(PROGRAMS $<TARGET_FILE:sonclust::program> DESTINATION sonclust_launcher)
  endif()
else()
  set(SONCLUST_BUILD_PROGRAM ON CACHE BOOL "")
  add_subdirectory(.. libraries)
  install(TARGETS sonclust_program DESTINATION sonclust_launcher)
endif()
install(FILES ../scripts/launcher.py DESTINATION sonclust_launcher RENAME __init__.py)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module
                                             ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core STABLE_ABI NB_SUPPRESS_WARNINGS bind_clustering.cpp bind_cones.cpp
                    module.cpp records.cpp requests.cpp)
target_link_libraries(_core PRIVATE sonclust::sonclust)
target_compile_options(_core PRIVATE -Wall -Wextra $<$<BOOL:${SONCLUST_WARNINGS_AS_ERRORS}>:-Werror>)
# Other modules in the process may hold their own builds of the templates that we use.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
install(TARGETS _core LIBRARY DESTINATION sonclust)
