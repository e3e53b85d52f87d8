fit <- sonclust(USArrests, 4, standardize = TRUE)
path <- sonclust_path(USArrests, standardize = TRUE)

test_that("fitted values are in the data's units", {
  expect_equal(fitted(sonclust(USArrests, lambda = 0, standardize = TRUE)), as.matrix(USArrests))
  expect_equal(colMeans(fitted(fit)), colMeans(USArrests))
  expect_identical(fitted(fit, "classes"), fit$cluster)
})

test_that("predict finds columns by name, or else by position", {
  expect_identical(predict(fit, USArrests[4:1]), fit$cluster)
  expect_identical(predict(fit, unname(as.matrix(USArrests))), unname(fit$cluster))
  expect_refusal(predict(fit, USArrests[-2]), "Assault")
  expect_refusal(predict(fit, replace(USArrests[1:2, ], cbind(2, 1), Inf)), "row 2")
  coasts <- sonclust(towns, 2, columns = "mass", categorical = "coast")
  expect_equal(predict(coasts, data.frame(coast = c("west", "east"), mass = NA)), 2:1)
})

test_that("the summary has plain means, and says what is proved", {
  expect_equal(summary(fit)$means, rowsum(as.matrix(USArrests), fit$cluster) / fit$size)
  expect_equal(summary(fit)$sds[2, ], vapply(USArrests[fit$cluster == 2, ], sd, 0))
  expect_equal(unname(fit$cluster[summary(fit)$typical[[3]]][1]), 3)
  expect_output(print(summary(fit)), "Assault")
  told <- summary(suppressWarnings(sonclust(towns, 2, drop_incomplete = TRUE)))
  expect_setequal(told$typical[[2]], c("Wick", "Looe", "Bude"))
  expect_equal(told$others$coast, data.frame(cluster = 1:2, category = c("east", "west"), share = 1))
  expect_output(print(told), "coast: west 100%")
  expect_output(print(summary(suppressMessages(sonclust(dist(c(0, 1, 9)), 2)))), "typical: 3")
  expect_output(print(fit), "50 rows: 4 clusters.*Certified")
  expect_warning(
    stopped <- sonclust(blobs(90), lambda = 0.3, plain = TRUE, max_iterations = 1),
    class = "sonclust_not_certified"
  )
  expect_false(stopped$certified)
  expect_output(print(stopped), "Not certified (iteration_limit)", fixed = TRUE)
})

test_that("a result survives saveRDS, and damage to it is only an error", {
  file <- tempfile()
  saveRDS(list(fit, path), file)
  printed <- run_r(env = paste0("SAVED=", file), {
    saved <- readRDS(Sys.getenv("SAVED"))
    cat(identical(predict(saved[[1]], USArrests), saved[[1]]$cluster), "")
    cat(verify_certificate(saved[[1]], USArrests, standardize = TRUE)$accepted, "")
    cat(max(cutree(as.hclust(saved[[2]]), 4)))
  })
  expect_equal(printed, "TRUE TRUE 4")
  for (damage in list(NULL, "text", matrix(1, 2, 2), list(1))) {
    broken <- fit
    broken$model$points <- damage
    expect_error(predict(broken, USArrests))
  }
})

test_that("a certificate is rejected for other data, labels or claims", {
  check <- function(...) verify_certificate(fit, ...)
  expect_true(check(USArrests, fit$cluster, standardize = TRUE, clusters = 4)$accepted)
  expect_output(print(check()), "4 clusters")
  expect_false(check(USArrests)$accepted)
  expect_false(check(clusters = 3)$accepted)
  expect_false(check(lambda = 2 * fit$lambda)$accepted)
  expect_false(check(labels = rev(fit$cluster))$accepted)
  expect_refusal(check(standardize = TRUE), "needs `data`")
  raw <- sonclust(towns[-3, 1:2], 2)
  expect_match(verify_certificate(raw, replace(towns[-3, 1:2], cbind(5, 2), 9))$reason, "row 5 ")

  dropped <- suppressWarnings(sonclust(towns, 2, drop_incomplete = TRUE))
  expect_true(verify_certificate(dropped, labels = dropped$cluster)$accepted)
  expect_true(verify_certificate(dropped, towns, dropped$cluster, drop_incomplete = TRUE)$accepted)

  file <- save_certificate(fit, tempfile())
  writeLines(sub('"lambda": *[0-9.e+]+', '"lambda": 1e-3', readLines(file)), file)
  expect_false(verify_certificate(file)$accepted)
  writeLines("{", file)
  expect_error(verify_certificate(file), class = "sonclust_error")
  expect_refusal(save_certificate(path, file), "ranges = TRUE")
})

test_that("cutting the tree gives the levels", {
  tree <- as.hclust(path)
  expect_true(path$certified)
  expect_equal(tree$labels, rownames(USArrests))
  expect_equal(tree$order, order.dendrogram(as.dendrogram(path)))
  for (k in which(path$levels$lambda > max(0, path$splits$upper))) {
    expect_same_partition(cutree(tree, h = path$levels$lambda[k]), path$cluster[, k])
  }
  expect_identical(cutree(tree, 4), fit$cluster)
  given <- sonclust_path(c(0, 1), c(0.25, 0.75), graph = "complete")
  expect_equal(given$levels$clusters, 2:1)
  expect_output(print(given), "2 levels")
})

test_that("scaled heights keep a bridge from flattening the tree", {
  bridged <- sonclust_path(iris, max_clusters = 6)
  heights <- function(kind) utils::tail(as.hclust(bridged, kind)$height, 2)
  expect_lt(heights("lambda")[1] / heights("lambda")[2], 1e-3)
  expect_gt(heights("scaled")[1] / heights("scaled")[2], 0.5)
  expect_equal(cutree(as.hclust(bridged, "scaled"), 2), rep(1:2, c(50, 100)))
})

test_that("a range covers its level", {
  ranged <- sonclust(c(0, 1, 5), 2, graph = "complete", ranges = TRUE)
  expect_equal(ranged$range, c(1 / 2, 3 / 2), tolerance = 1e-3)
  top <- sonclust_path(USArrests, max_clusters = 4, standardize = TRUE, ranges = TRUE)
  expect_true(with(top$levels, all(from <= lambda & lambda <= to)))
  expect_true(verify_certificate(top, labels = fit$cluster, lambda = fit$lambda)$accepted)
})

test_that("everything draws", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent({
    plot(fit, main = "States")
    plot(sonclust(c(0, 0.1, 5), 2))
    plot(sonclust(cbind(matrix(0, 2, 2), 5), 2, graph = "grid"))
    plot(path)
    plot(path, type = "path")
    plot(sonclust_path(c(0, 1, 5)), type = "path")
    plot(sonclust_path(c(0, 1)))
  })
  drawn <- heatmap(scale(USArrests), Rowv = as.dendrogram(path), Colv = NA)
  expect_equal(drawn$rowInd, as.hclust(path)$order)
})
