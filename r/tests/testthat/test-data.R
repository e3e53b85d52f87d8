test_that("two points move by lambda until they fuse", {
  apart <- sonclust(c(a = 0, b = 1), lambda = 0.25, graph = "complete")
  expect_equal(apart$cluster, c(a = 1L, b = 2L))
  expect_equal(fitted(apart)[, 1], c(a = 0.25, b = 0.75))
  expect_equal(sonclust(c(0, 1), lambda = 0.5, graph = "complete")$cluster, c(1L, 1L))
  heavy <- sonclust(c(0, 1), lambda = 1, graph = "complete", weights = c(1, 3))
  expect_equal(heavy$centers[[1]], 0.75)
})

test_that("gaps are refused, dropped or filled, and rows count from 1", {
  expect_refusal(sonclust(towns, 2), 'row 3, column "height"')
  expect_refusal(sonclust(towns, 2), "drop_incomplete = TRUE")
  notice <- tryCatch(sonclust(towns, 2, drop_incomplete = TRUE), sonclust_notice = identity)
  expect_s3_class(notice, c("sonclust_incomplete_rows", "warning"))
  expect_equal(notice$rows, 3L)
  expect_match(conditionMessage(notice), "(3); row 3,", fixed = TRUE)

  dropped <- suppressWarnings(sonclust(towns, 2, drop_incomplete = TRUE))
  expect_equal(dropped$cluster, c(Ayr = 1, Ely = 1, Rye = NA, Wick = 2, Looe = 2, Bude = 2))
  expect_equal(dropped$left_out, "coast (text)")
  expect_equal(is.na(fitted(dropped)[, "mass"]), is.na(dropped$cluster))
  expect_message(filled <- sonclust(towns, 2, impute = TRUE), class = "sonclust_imputed")
  expect_true(filled$certified_rows[["Rye"]])
  expect_refusal(sonclust(cbind(1:3, c(1, Inf, 2)), 2), 'row 2, column "V2"')
  expect_refusal(sonclust(1:3, 2, weights = c(1, 1, -1)), "row 3")
})

test_that("factors become features when asked, and dates never do unasked", {
  fit <- sonclust(towns, 2, columns = 2, categorical = "coast")
  expect_equal(colnames(fit$centers), c("mass", "coast=east", "coast=west"))
  dated <- data.frame(x = towns$mass, day = as.Date("2020-01-01") + 0:5, zip = factor(6:1 * 100))
  fit <- suppressWarnings(sonclust(dated, 2))
  expect_equal(vapply(fit$notices, `[[`, "", "column"), c("day", "zip"))
  nested <- data.frame(k = letters[1:6])
  nested$z <- scale(towns$mass)
  nested$m <- cbind(a = towns$mass, b = -towns$mass)
  expect_equal(colnames(sonclust(nested, 2)$centers), c("z", "m.a", "m.b"))
})

test_that("text keeps its letters in any encoding", {
  x <- data.frame(towns$mass, iconv(rep(c("Gr\u00f6\u00dfe", "b"), each = 3), "UTF-8", "latin1"))
  names(x) <- c(iconv("\u00e9", "UTF-8", "latin1"), "kind")
  fit <- sonclust(x, 2, categorical = "kind")
  expect_equal(colnames(fit$centers), c("\u00e9", "kind=Gr\u00f6\u00dfe", "kind=b"))
})

test_that("sparse matrices and distances give what their tables give", {
  skip_if_not_installed("Matrix")
  x <- blobs(60, 4)
  x[x < 0] <- 0
  dense <- sonclust(x, 3)
  for (kind in c("CsparseMatrix", "RsparseMatrix", "TsparseMatrix", "denseMatrix")) {
    stored <- methods::as(Matrix::Matrix(x, sparse = TRUE), kind)
    fit <- sonclust(stored, 3)
    expect_equal(fit$cluster, dense$cluster)
    expect_equal(predict(fit, stored[1:5, ]), dense$cluster[1:5])
  }
  wide <- Matrix::sparseMatrix(
    rep(1:60, each = 40), rep(0:59 %% 3 * 2e4, each = 40) + c(replicate(60, c(1:20, 20 + sample(1e4, 20))))
  )
  fit <- suppressMessages(sonclust(wide, 3, metric = "cosine"))
  expect_same_partition(fit$cluster, 0:59 %% 3)
  expect_equal(dim(fit$centers), c(3, ncol(wide)))
  expect_equal(predict(fit, wide[1:3, ]), 1:3)

  fit <- suppressMessages(sonclust(dist(x), 3))
  expect_equal(unname(fit$cluster), dense$cluster)
  expect_equal(unname(predict(fit, as.matrix(dist(x))[1:4, ])), dense$cluster[1:4])
})

test_that("graphs, signals and images count from 1", {
  pairs <- data.frame(i = c(1, 3), j = c(2, 4))
  x <- c(0, 5, 5.1, 9)
  expect_equal(suppressWarnings(sonclust(x, lambda = 9, edges = pairs))$cluster, c(1, 1, 2, 2))
  weights <- matrix(0, 4, 4)
  weights[cbind(2:3, 3:2)] <- 1
  expect_equal(suppressWarnings(sonclust(x, lambda = 9, edges = weights))$cluster, c(1, 2, 2, 3))
  expect_refusal(sonclust(x, 2, edges = pairs - 1), "row 0, but the rows are 1 to 4")
  expect_refusal(sonclust(x, 2, edges = cbind(pairs, c(1, -1))), "(3, 4)")
  expect_equal(sonclust(rep(c(0, 5), c(4, 6)), 2, graph = "chain")$breaks, 5L)
  image <- cbind(matrix(0, 2, 2), 5)
  expect_equal(sonclust(image, 2, graph = "grid")$cluster, c(1, 1, 2, 1, 1, 2))
})

test_that("bad arguments are errors that name the cause", {
  expect_refusal(sonclust(USArrests, 2.5), "`clusters` must be one whole number")
  expect_refusal(sonclust(USArrests, 1e10), "`clusters` must be one whole number")
  expect_refusal(sonclust(USArrests, 2, standardize = NA), "TRUE or FALSE")
  expect_refusal(sonclust(USArrests, 2, neighbours = 3), "`neighbours` is no option")
  expect_refusal(sonclust(USArrests, 2, graph = "star"), '"knn"')
  expect_refusal(sonclust(USArrests, 2, columns = 0), "names the column 0")
  expect_refusal(sonclust(USArrests, 2, weights = 1:3), "each of the 50 rows")
  expect_refusal(sonclust(USArrests, 2, lambda = 1), "`lambda`")
  expect_refusal(sonclust(USArrests[0, ], 2), "no rows")
  expect_refusal(sonclust(USArrests[, 0], 2), "no columns")
  expect_refusal(sonclust(list(1, 2), 2), "class list")
  lopsided <- replace(as.matrix(dist(1:4)), cbind(2, 4), 9)
  expect_refusal(sonclust(lopsided, 2, metric = "precomputed"), "row 2, column 4")
})
