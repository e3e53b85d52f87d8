sonclust_add_part(sonclust)
target_include_directories(sonclust_sonclust SYSTEM PRIVATE ${SONCLUST_NANOFLANN_INCLUDE_DIR})
target_link_libraries(
  sonclust_sonclust
  PUBLIC sonclust::solver sonclust::certify
  PRIVATE hwy::hwy sonclust_dependency::qd sonclust_dependency::openblas
          $<BUILD_INTERFACE:FastFloat::fast_float>)
