find_package(CLI11 2.1 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(sonclust_program ${sources})
sonclust_configure(sonclust_program)
# Optimising the parser of arguments would only slow the build.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
target_link_libraries(sonclust_program PRIVATE sonclust::sonclust CLI11::CLI11 fmt::fmt
                                               nlohmann_json::nlohmann_json)
set_target_properties(sonclust_program PROPERTIES OUTPUT_NAME sonclust RUNTIME_OUTPUT_DIRECTORY
                                                                       ${PROJECT_BINARY_DIR})
