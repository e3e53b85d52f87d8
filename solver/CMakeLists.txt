sonclust_add_part(solver EIGEN)
target_link_libraries(sonclust_solver PUBLIC sonclust::socp
                      PRIVATE SuiteSparse::AMD SuiteSparse::CHOLMOD sonclust_dependency::openblas)
