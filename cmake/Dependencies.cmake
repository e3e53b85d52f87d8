# Everything the libraries link or include. scripts/packages.txt names the Debian packages.
# Eigen 5 does not answer to a request for 3.4, and Eigen 3.4 not to one for a range that ends later.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen 3.4 or later is needed, but ${Eigen3_DIR} has ${Eigen3_VERSION}.")
endif()
find_package(fmt 9 REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(FastFloat REQUIRED)
find_package(Iconv REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_path(SONCLUST_BOOST_INCLUDE_DIR boost/multiprecision/cpp_int.hpp REQUIRED)
find_path(SONCLUST_NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)

include(${CMAKE_CURRENT_LIST_DIR}/PlainLibraries.cmake)
if(sonclust_missing_libraries)
  message(FATAL_ERROR "Libraries not found: ${sonclust_missing_libraries}. "
                      "scripts/packages.txt names the Debian packages.")
endif()
