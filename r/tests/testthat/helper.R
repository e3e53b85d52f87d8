# Two groups of three rows, with row names, a factor and a gap.
towns <- data.frame(
  height = c(1, 1.2, NA, 8, 8.1, 8.4), mass = c(2, 2.2, 2.1, 9, 9.3, 9.1),
  coast = factor(c("east", "east", "east", "west", "west", "west")),
  row.names = c("Ayr", "Ely", "Rye", "Wick", "Looe", "Bude")
)

blobs <- function(rows, columns = 2) {
  set.seed(1)
  matrix(rnorm(rows * columns), rows) + 8 * (seq_len(rows) %% 3)
}

expect_same_partition <- function(first, second) {
  expect_equal(match(first, unique(first)), match(second, unique(second)))
}

expect_refusal <- function(call, words) {
  expect_error(call, words, fixed = TRUE, class = "sonclust_error")
}

run_program <- function(...) {
  skip_if(!nzchar(Sys.which("sonclust")), "the program sonclust is not on the path")
  printed <- system2("sonclust", shQuote(c(...)), stdout = TRUE, stderr = FALSE)
  expect_null(attr(printed, "status"))
  printed
}

as_csv <- function(x) {
  file <- tempfile(fileext = ".csv")
  utils::write.csv(x, file)
  file
}

# Runs R code in a new session, and returns what it prints.
run_r <- function(code, env = character()) {
  script <- tempfile(fileext = ".R")
  writeLines(c("library(sonclust)", deparse(substitute(code))), script)
  env <- c(env, paste0("R_LIBS=", shQuote(paste(.libPaths(), collapse = ":"))), "R_TESTS=")
  system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE, env = env, timeout = 300)
}
