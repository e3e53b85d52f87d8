test_that("Ctrl-C ends a run, and the session goes on", {
  printed <- run_r({
    x <- matrix(runif(2e4), ncol = 2)
    ended <- tryCatch(
      {
        system(paste("(sleep 1; kill -INT", Sys.getpid(), ")"), wait = FALSE)
        sonclust_path(x, exp(seq(-9, 0, length.out = 1000)), solver = "mty-narrow", plain = TRUE)
      },
      interrupt = function(condition) "interrupted"
    )
    cat(ended, sonclust(c(0, 1, 9), 2)$cluster)
  })
  expect_equal(printed, "interrupted 1 1 2")
})

test_that("R's BLAS, its random numbers and its forks are undisturbed", {
  x <- blobs(300, 40)
  before <- list(crossprod(x), .Random.seed)
  fit <- sonclust(x, 3, threads = 2)
  expect_identical(list(crossprod(x), .Random.seed), before)
  forked <- parallel::mclapply(1:2, function(k) sonclust(x, 3, threads = k)$cluster, mc.cores = 2)
  expect_identical(forked, list(fit$cluster, fit$cluster))
})
