sonclust_add_part(socp EIGEN)
target_link_libraries(sonclust_socp PUBLIC sonclust::base Eigen3::Eigen
                                    PRIVATE $<BUILD_INTERFACE:FastFloat::fast_float>)
