sonclust_add_part(certify)
target_link_libraries(sonclust_certify PUBLIC sonclust::base
                                       PRIVATE $<BUILD_INTERFACE:FastFloat::fast_float>
                                               $<BUILD_INTERFACE:Boost::headers>)
