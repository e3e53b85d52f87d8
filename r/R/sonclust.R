sonclust <- function(x, clusters = NULL, lambda = NULL, standardize = FALSE, ...) {
  options <- list(clusters = clusters, lambda = lambda, standardize = standardize, ...)
  found <- run_request(C_fit, x, c(check_options(options, fit_options), describe = TRUE))
  level <- found$level
  model <- found$model
  structure(
    list(
      cluster = for_all_rows(level$labels, model),
      certified = level$status == "certified",
      status = level$status,
      size = tabulate(level$labels, level$clusters),
      lambda = level$lambda,
      range = level$range,
      centers = name_centers(found$centers, model),
      centroid_error = found$centroid_error,
      nearby_shift = found$nearby_shift,
      objective = found$objective,
      certified_rows = for_all_rows(found$certified_rows, model),
      outlier = for_all_rows(found$outliers, model),
      group = for_all_rows(found$groups, model),
      stability = for_all_rows(found$stability$rows, model),
      cluster_stability = found$stability$clusters,
      jaccard = found$stability$jaccard,
      refits = found$stability$refits,
      breaks = found$breaks,
      is_chosen = found$is_chosen,
      graph = found$graph,
      left_out = found$left_out,
      notices = found$notices,
      certificate = found$certificate,
      description = found$description,
      model = model
    ),
    class = "sonclust"
  )
}

# The library takes the centroids of sparse data back to all its columns.
name_centers <- function(centers, model) {
  is_restored <- length(model$columns) == 0 && model$metric != "precomputed" &&
    ncol(centers) == length(model$column_names)
  names <- if (is_restored) model$column_names else colnames(model$points)
  `dimnames<-`(centers, list(seq_len(nrow(centers)), names))
}

say <- function(...) writeLines(strwrap(paste0(...), exdent = 2))

counted <- function(count, noun) paste0(count, " ", noun, if (count != 1) "s")

print_inputs <- function(x) {
  dropped <- x$model$count - length(x$model$rows)
  if (dropped > 0) say("Left out: ", counted(dropped, "row"))
  if (length(x$left_out)) say("Columns left out: ", toString(x$left_out, width = 300))
  for (notice in x$notices) say("Note: ", conditionMessage(notice))
}

print.sonclust <- function(x, ...) {
  say(
    "Convex clustering of ", counted(sum(x$size), "row"), ": ", counted(length(x$size), "cluster"),
    " at lambda ", format(x$lambda, digits = 4), ", on the graph ", x$graph
  )
  if (x$certified) {
    say("Certified: these are exactly the clusters of the model.")
  } else {
    proved <- counted(sum(x$certified_rows, na.rm = TRUE), "row")
    say("Not certified (", x$status, "): the labels are a guess, proved for ", proved, ".")
  }
  if (!is.null(x$range)) say("Proved for lambda from ", x$range[1], " to ", x$range[2])
  if (x$is_chosen) say("The number of clusters was chosen, and that choice is not proved.")
  say("Sizes: ", toString(x$size, width = 300))
  if (!is.null(x$refits)) {
    shares <- toString(sprintf("%.2f", x$cluster_stability), width = 300)
    say("Stability in ", counted(x$refits, "refit"), ", which is not proved: ", shares)
  }
  if (any(x$outlier, na.rm = TRUE)) {
    say("In clusters too small to count: ", counted(sum(x$outlier, na.rm = TRUE), "row"))
  }
  print_inputs(x)
  invisible(x)
}

fitted.sonclust <- function(object, method = c("centers", "classes"), ...) {
  if (match.arg(method) == "classes") return(object$cluster)
  centers <- object$centers
  model <- object$model
  if (model$metric == "euclidean" && length(model$features)) {
    used <- feature_field(model, "name")
    at <- if (ncol(centers) == length(used)) seq_along(used) else match(used, colnames(centers))
    scaled <- t(centers[, at, drop = FALSE])
    centers[, at] <- t(scaled * feature_field(model, "spread") + feature_field(model, "centre"))
  }
  `rownames<-`(centers[object$cluster, , drop = FALSE], model$row_names)
}

predict.sonclust <- function(object, newdata, threads = 0, ...) {
  check_options(list(...), c(threads = "count"))
  if (missing(newdata)) return(object$cluster)
  model <- object$model
  if (!is.null(model$grid_width)) newdata <- flatten_image(newdata)
  source <- as_new_rows(newdata, model)
  labels <- object$cluster[model$rows] - 1L
  if (model$metric == "precomputed") labels <- replace(rep(-1L, model$count), model$rows, labels)
  found <- call_library(
    C_predict,
    model = model, source = source, labels = labels, threads = as_kind(threads, "threads", "count")
  )
  stats::setNames(found, source$row_names)
}

# Columns go by their names if the new rows have any, and otherwise by position.
as_new_rows <- function(x, model) {
  if (!is_sparse(x)) x <- as_table(x)
  if (is.null(colnames(x)) || model$metric == "precomputed") {
    if (ncol(x) != length(model$column_names)) {
      refuse(
        "the new rows have ", counted(ncol(x), "column"), ", but the data had ",
        length(model$column_names)
      )
    }
    colnames(x) <- model$column_names
  }
  was_sparse <- length(model$columns) == 0
  if (was_sparse) {
    at <- match(model$column_names, name_columns(colnames(x), ncol(x)))
    require_columns(model$column_names[is.na(at)])
    x <- x[, at, drop = FALSE]
    if (is_sparse(x)) return(as_source(x))
    if (!is.numeric(x <- as.matrix(x))) refuse("the new rows must hold only numbers")
    return(list(matrix = x + 0, row_names = rownames(x)))
  }
  source <- as_source(as_table(x))
  require_columns(setdiff(vapply(model$columns, `[[`, "", "name"), source$column_names))
  source
}

require_columns <- function(absent) {
  if (length(absent)) refuse("the new rows lack these columns: ", toString(absent, width = 200))
}
