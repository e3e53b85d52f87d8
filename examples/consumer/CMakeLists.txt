# A project of its own, which uses sonclust as you would:
#
#     cmake -S examples/consumer -B build-consumer -DCMAKE_PREFIX_PATH=<where sonclust is installed>
#     cmake --build build-consumer
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

set(SONCLUST_SOURCE "" CACHE PATH "A checkout to build, in place of the installed package")
if(SONCLUST_SOURCE)
  include(FetchContent)
  FetchContent_Declare(sonclust SOURCE_DIR ${SONCLUST_SOURCE})
  FetchContent_MakeAvailable(sonclust)
else()
  find_package(sonclust 1.0 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE sonclust::sonclust)
