# Parts of CHOLMOD are under the GPL, so what calls it is kept out of sonclust::cone_solver.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB with_cholmod CONFIGURE_DEPENDS *cholmod*.cpp)
list(REMOVE_ITEM sources ${with_cholmod})

sonclust_add_part(cone_solver EIGEN SOURCES ${sources})
target_link_libraries(sonclust_cone_solver PUBLIC sonclust::socp
                                           PRIVATE SuiteSparse::AMD sonclust_dependency::openblas)

sonclust_add_part(solver EIGEN SOURCES ${with_cholmod})
target_link_libraries(sonclust_solver PUBLIC sonclust::cone_solver PRIVATE SuiteSparse::CHOLMOD)
