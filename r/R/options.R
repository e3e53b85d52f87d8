# The options and their types. Their defaults, and their bounds, are the library's.

column_options <- c(
  columns = "columns", ignore = "columns", categorical = "columns", column_weights = "other",
  missing = "other"
)
model_options <- c(
  column_options,
  weights = "other", impute = "flag", drop_incomplete = "flag", standardize = "flag",
  metric = "word", density_weights = "flag", graph = "word", knn = "count", phi = "number",
  edges = "other", reweight = "flag"
)
goal_options <- c(clusters = "count", lambda = "number", min_size = "count", size_by_weight = "flag")
limit_options <- c(max_iterations = "count", time_limit = "number", threads = "count")
solver_options <- c(
  limit_options,
  solver = "word", test = "word", precision = "word", plain = "flag", ranges = "flag"
)
fit_options <- c(
  model_options, goal_options, solver_options,
  assign = "flag", stability = "count", seed = "count"
)
path_options <- c(model_options, solver_options, lambda = "numbers", max_clusters = "count")
cone_options <- c(
  limit_options,
  step_rule = "word", feasibility_tolerance = "number", gap_tolerance = "number",
  certificate_tolerance = "number"
)
option_kinds <- c(fit_options, path_options)

is_whole <- function(value) {
  is.numeric(value) && !anyNA(value) &&
    all(value == round(value) & abs(value) <= .Machine$integer.max)
}

as_kind <- function(value, name, kind) {
  is_one <- is.atomic(value) && length(value) == 1 && !is.na(value)
  need <- function(holds, wanted) if (!holds) refuse("`", name, "` must be ", wanted)
  switch(kind,
    flag = need(is_one && is.logical(value), "TRUE or FALSE"),
    count = need(is_one && is_whole(value), "one whole number"),
    number = need(is_one && is.numeric(value), "one number"),
    numbers = need(is.numeric(value), "a vector of numbers"),
    word = need(is_one && is.character(value), "one string"),
    columns = need(is.character(value) || is_whole(value), "names or positions of columns")
  )
  switch(kind, count = as.integer(value), number = , numbers = as.double(value), value)
}

# Refuses what `kinds` does not list, and drops what is NULL.
check_options <- function(options, kinds) {
  given <- methods::allNames(options)
  if (!all(nzchar(given))) refuse("each further argument must have a name")
  if (anyDuplicated(given)) refuse("`", given[anyDuplicated(given)], "` is given twice")
  for (name in setdiff(given, names(kinds))) {
    refuse("`", name, "` is no option here; they are ", toString(sort(names(kinds))))
  }
  options <- Filter(Negate(is.null), options)
  Map(as_kind, options, names(options), kinds[names(options)])
}

as_file <- function(file) {
  normalizePath(as_kind(file, "file", "word"), mustWork = FALSE)
}
