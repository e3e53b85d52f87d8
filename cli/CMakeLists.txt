find_package(CLI11 2.1 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(sonclust_program ${sources})
sonclust_configure(sonclust_program)
# CLI11 is slow to optimise. A release must do it all the same, because the linker may give the
# whole program this file's copies of the standard templates.
if(SONCLUST_SANITIZE)
  set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
endif()
target_link_libraries(sonclust_program PRIVATE sonclust::sonclust CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
set_target_properties(sonclust_program PROPERTIES OUTPUT_NAME sonclust RUNTIME_OUTPUT_DIRECTORY
                                                                       ${PROJECT_BINARY_DIR})
