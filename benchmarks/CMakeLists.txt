# The compiled half of study.py. It reads the iterates, which no public header shows.
add_executable(study_runner study_runner.cpp)
sonclust_configure(study_runner)
sonclust_use_internals(study_runner)
target_link_libraries(study_runner PRIVATE sonclust::sonclust sonclust_dependency::qd fmt::fmt)
