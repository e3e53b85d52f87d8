sonclust_add_part(certify)
target_link_libraries(sonclust_certify PUBLIC sonclust::base
                                       PRIVATE $<BUILD_INTERFACE:FastFloat::fast_float>)
target_include_directories(sonclust_certify SYSTEM PRIVATE ${SONCLUST_BOOST_INCLUDE_DIR})
