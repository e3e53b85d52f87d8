sonclust_add_part(sonclust)
# Reading tables and reporting results are no part of the method, but ship in its library.
file(GLOB companions CONFIGURE_DEPENDS ../table/*.cpp ../report/*.cpp ../output/*.cpp)
target_sources(sonclust_sonclust PRIVATE ${companions})
target_include_directories(
  sonclust_sonclust PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/table/include>
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/report/include>
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/output/include>)
target_include_directories(sonclust_sonclust SYSTEM PRIVATE ${SONCLUST_BOOST_INCLUDE_DIR}
                                                            ${SONCLUST_NANOFLANN_INCLUDE_DIR})
target_link_libraries(
  sonclust_sonclust
  PUBLIC sonclust::solver sonclust::certify
  PRIVATE hwy::hwy Iconv::Iconv ZLIB::ZLIB SuiteSparse::CHOLMOD sonclust_dependency::qd sonclust_dependency::openblas
          $<BUILD_INTERFACE:FastFloat::fast_float> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

# The kernels view arrays of doubles as arrays of vectors; and they only guess, so they may fuse.
set_source_files_properties(kernels/vector_kernels.cpp kernels/row_kernels.cpp
                            PROPERTIES COMPILE_OPTIONS "-fno-strict-aliasing;-ffp-contract=fast"
                                       SKIP_PRECOMPILE_HEADERS ON)
set_source_files_properties(kernels/float_rows.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
