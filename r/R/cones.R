solve_cone <- function(c, A, b, cones, P = NULL, ...) {
  options <- check_options(list(...), cone_options)
  sizes <- unlist(cones, use.names = FALSE)
  if (length(cones) && (is.null(names(cones)) || !is_whole(sizes))) {
    refuse("`cones` must be sizes with names, such as c(zero = 1, second_order = 3)")
  }
  found <- call_library(
    C_solve,
    c = as_kind(c, "c", "numbers"), A = as_entries(A, "A"), b = as_kind(b, "b", "numbers"),
    P = if (!is.null(P)) as_entries(P, "P"), kinds = rep(names(cones), lengths(cones)),
    sizes = as.integer(sizes), options = options
  )
  names(found$x) <- names(c)
  structure(found, class = "cone_solution")
}

solve_cone_file <- function(file, ...) {
  options <- check_options(list(...), cone_options)
  found <- call_library(C_solve_file, file = as_file(file), options = options)
  for (text in found$warnings) warning(make_notice("doubtful_line", text))
  named <- function(values, names) if (length(names)) stats::setNames(values, names) else values
  solution <- found$solution
  solution$x <- named(solution$x, found$variable_names)
  solution$multipliers <- named(found$multipliers, found$constraint_names)
  solution[c("s", "z")] <- NULL # Their rows are not the file's.
  structure(solution, class = "cone_solution")
}

print.cone_solution <- function(x, ...) {
  say(
    "Cone program of ", counted(length(x$x), "variable"), ": ", x$status, " after ",
    counted(x$iterations, "iteration"), ", with the objective ", format(x$objective)
  )
  invisible(x)
}
