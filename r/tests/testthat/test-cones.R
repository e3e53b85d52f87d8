test_that("a linear function is least at the edge of the disc", {
  found <- solve_cone(c(u = 3, v = 4), rbind(0, -diag(2)), c(1, 0, 0), c(second_order = 3))
  expect_equal(found$status, "optimal")
  expect_equal(found$x, c(u = -0.6, v = -0.8), tolerance = 1e-6)
  expect_equal(found$z, c(5, 3, 4), tolerance = 1e-6)
  expect_output(print(found), "optimal")
})

test_that("a sparse symmetric P counts whole", {
  skip_if_not_installed("Matrix")
  P <- matrix(c(2, 1, 1, 2), 2)
  cones <- list(nonnegative = c(1, 1))
  found <- solve_cone(c(-1, 0), Matrix::Diagonal(2), c(9, Inf), cones, Matrix::Matrix(P, sparse = TRUE))
  expect_equal(found$x, solve(P, c(1, 0)), tolerance = 1e-6)
})

test_that("infeasibility is a status, and bad input an error that counts from 1", {
  expect_equal(solve_cone(1, rbind(1, -1), c(0, -1), c(nonnegative = 2))$status, "primal_infeasible")
  expect_refusal(solve_cone(c(1, NA), diag(2), 1:2, c(zero = 2)), "c[2]")
  expect_refusal(solve_cone(1:2, diag(2), c(NA, 1), c(zero = 2)), "b[1]")
  expect_refusal(solve_cone(1:2, rbind(c(1, NA), 1), 1:2, c(zero = 2)), "A(1, 2)")
  expect_refusal(solve_cone(1:2, diag(2), 1:2, c(zero = 1, rotated = 1)), "cone 2")
  expect_refusal(solve_cone(1:2, diag(2), 1:2, c(zero = 2), rbind(c(9, 1), c(2, 9))), "P(1, 2)")
  expect_refusal(solve_cone(1:2, diag(2), 1:2, c(round = 2)), '"second_order"')
  expect_refusal(solve_cone(1:3, diag(2), 1:2, c(zero = 2)), "2 x 3")
})

test_that("a file keeps its names and its sense", {
  file <- tempfile(fileext = ".mps")
  writeLines(c(
    "NAME t", "OBJSENSE", " MAX", "ROWS", " N gain", " L cap", "COLUMNS", " x gain 3 cap 2",
    "RHS", " r cap 4", "ENDATA"
  ), file)
  found <- solve_cone_file(file)
  expect_equal(c(found$x, found$multipliers, found$objective), c(x = 2, cap = 1.5, 6), tolerance = 1e-6)
})
