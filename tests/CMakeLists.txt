find_package(doctest REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support OBJECT ${support_sources})
sonclust_configure(test_support UNOPTIMISED)
sonclust_use_internals(test_support)
target_link_libraries(test_support PUBLIC doctest::doctest fmt::fmt)
target_compile_definitions(test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS
                           PRIVATE SONCLUST_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_custom_target(test_programs)

# The program test_<folder>. Cases in the suite "slow" are left out under the sanitizers.
function(sonclust_add_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${folder} ${sources})
  if(folder MATCHES "^(socp|solver)$")
    set(eigen EIGEN)
  endif()
  sonclust_configure(test_${folder} UNOPTIMISED ${eigen})
  sonclust_use_internals(test_${folder})
  target_link_libraries(test_${folder} PRIVATE test_support ${ARGN})
  add_test(NAME ${folder} COMMAND test_${folder}
                                  $<$<BOOL:${SONCLUST_SANITIZE}>:--test-suite-exclude=slow>
           COMMAND_EXPAND_LISTS)
  add_dependencies(test_programs test_${folder})
endfunction()

sonclust_add_tests(base sonclust::base ZLIB::ZLIB)
sonclust_add_tests(socp sonclust::socp)
sonclust_add_tests(solver sonclust::solver SuiteSparse::CHOLMOD)
set_source_files_properties(solver/allocations.cpp PROPERTIES COMPILE_DEFINITIONS
                            $<$<BOOL:${SONCLUST_SANITIZE}>:SONCLUST_SANITIZE>)
sonclust_add_tests(certify sonclust::certify gmpxx gmp)
sonclust_add_tests(table sonclust::sonclust ZLIB::ZLIB)
sonclust_add_tests(sonclust sonclust::sonclust sonclust_dependency::qd hwy::hwy)
sonclust_add_tests(kernels sonclust::solver hwy::hwy)
sonclust_add_tests(search sonclust::sonclust sonclust_dependency::qd)
target_sources(test_search PRIVATE sonclust/samples.cpp)

add_executable(campaign_driver campaign/driver.cpp)
sonclust_configure(campaign_driver)
sonclust_use_internals(campaign_driver)
target_link_libraries(campaign_driver PRIVATE sonclust::sonclust fmt::fmt)

add_executable(fit_driver cli/fit_driver.cpp)
sonclust_configure(fit_driver UNOPTIMISED)
target_link_libraries(fit_driver PRIVATE sonclust::sonclust nlohmann_json::nlohmann_json)

# Only Clang can link a fuzzer. Elsewhere they are still compiled, so that they keep up with the code.
file(GLOB fuzzer_sources CONFIGURE_DEPENDS fuzz/*.cpp)
foreach(source IN LISTS fuzzer_sources)
  cmake_path(GET source STEM fuzzer)
  if(SONCLUST_BUILD_FUZZERS)
    add_executable(${fuzzer} ${source})
    sonclust_configure(${fuzzer})
    target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${fuzzer} OBJECT ${source})
    sonclust_configure(${fuzzer} UNOPTIMISED)
  endif()
  sonclust_use_internals(${fuzzer})
  target_link_libraries(${fuzzer} PRIVATE sonclust::sonclust fmt::fmt)
endforeach()
