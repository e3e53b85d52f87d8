# The compiled half of study.py. It reads the iterates, which no public header shows.
add_executable(study_runner study_runner.cpp study_rivals.cpp)
sonclust_configure(study_runner)
sonclust_use_internals(study_runner)
target_link_libraries(study_runner PRIVATE sonclust::sonclust sonclust_dependency::qd Eigen3::Eigen
                                           fmt::fmt)

add_executable(factorization factorization.cpp)
sonclust_configure(factorization)
sonclust_use_internals(factorization)
target_link_libraries(factorization PRIVATE sonclust::sonclust sonclust_dependency::qd
                                            sonclust_dependency::openblas fmt::fmt)
