test_that("the labels are the program's", {
  program <- function(x, ...) utils::read.csv(text = run_program("cluster", as_csv(x), ...))
  same <- function(fit, printed) {
    expect_true(fit$certified)
    expect_equal(unname(fit$cluster[printed$row + 1]), printed$cluster + 1)
  }
  same(sonclust(USArrests, 4, standardize = TRUE), program(USArrests, "--clusters=4", "--standardize"))
  same(sonclust(USArrests, lambda = 30, knn = 5), program(USArrests, "--lambda=30", "--knn=5"))
  same(sonclust(iris), program(iris))
  same(
    sonclust(iris, 3, categorical = "Species", column_weights = c(Species = 2), graph = "best"),
    program(iris, "--clusters=3", "--categorical=Species", "--column-weights=Species=2", "--graph=best")
  )
  same(
    suppressMessages(sonclust(airquality, 3, standardize = TRUE, impute = TRUE, ignore = 5:6)),
    program(airquality, "--clusters=3", "--standardize", "--impute", "--ignore=Month,Day")
  )
})

test_that("the stability is the program's", {
  stable <- sonclust(USArrests, 4, standardize = TRUE, stability = 8, seed = 3)
  options <- c("--clusters=4", "--standardize", "--stability=8", "--seed=3")
  printed <- utils::read.csv(text = run_program("cluster", as_csv(USArrests), options))
  expect_equal(stable$stability, stats::setNames(printed$stability, rownames(USArrests)))
  expect_output(print(summary(stable)), "Stability in 8 refits.*stability")
})

test_that("certificates are the program's files", {
  data <- as_csv(USArrests)
  ours <- save_certificate(sonclust(USArrests, 4, standardize = TRUE), tempfile())
  run_program("verify", ours, "--data", data, "--standardize")
  theirs <- tempfile()
  run_program("cluster", data, "--clusters=4", "--standardize", "--certificate", theirs)
  expect_identical(readLines(ours), readLines(theirs))

  path <- sonclust_path(USArrests, max_clusters = 5, standardize = TRUE, ranges = TRUE)
  tree <- save_certificate(path, tempfile(fileext = ".json.gz"))
  run_program("verify", tree, "--data", data, "--standardize")
})
