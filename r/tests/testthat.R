library(testthat)
library(sonclust)

test_check("sonclust")
