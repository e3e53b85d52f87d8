sonclust_path <- function(x, lambda = NULL, max_clusters = NULL, standardize = FALSE, ...) {
  options <- list(lambda = lambda, max_clusters = max_clusters, standardize = standardize, ...)
  options <- check_options(options, path_options)
  names(options)[names(options) == "lambda"] <- "lambdas"
  found <- run_request(C_fit_path, x, options)
  model <- found$model
  levels <- as_frame(found$levels, list(lambda = 0, clusters = 0L, status = ""))
  if (isTRUE(options[["ranges"]])) {
    ends <- vapply(found$levels, function(level) c(level$range, NA, NA)[1:2] + 0, c(0, 0))
    levels <- cbind(levels, from = ends[1, ], to = ends[2, ])
  }
  labels <- vapply(found$levels, function(level) for_all_rows(level$labels, model), integer(model$count))
  transition <- list(lower = 0, upper = 0, clusters = 0L)
  structure(
    list(
      levels = levels,
      cluster = matrix(labels, model$count, dimnames = list(model$row_names, NULL)),
      certified = found$status == "certified",
      status = found$status,
      centers = lapply(found$centers, `colnames<-`, colnames(model$points)),
      fusions = as_frame(found$fusions, transition),
      splits = as_frame(found$splits, transition),
      graph = found$graph,
      left_out = found$left_out,
      notices = found$notices,
      certificate = found$certificate,
      tree = found[c("linkage", "scaled_linkage", "bridged", "linkage_warning")],
      model = model
    ),
    class = "sonclust_path"
  )
}

# A row for each record. `fields` has a value of each column's type.
as_frame <- function(records, fields) {
  as.data.frame(Map(function(name, type) vapply(records, `[[`, type, name), names(fields), fields))
}

print.sonclust_path <- function(x, ...) {
  levels <- x$levels
  say(
    "Convex clustering path of ", counted(length(x$model$rows), "row"), ": ",
    counted(nrow(levels), "level"), ", on the graph ", x$graph
  )
  if (x$certified) {
    say("Certified: each level has exactly the clusters of the model.")
  } else {
    say("Not certified (", x$status, "): ", sum(levels$status == "certified"), " of them are proved.")
  }
  top <- utils::tail(levels[!duplicated(levels$clusters), ], 8)
  if (nrow(top)) {
    say("The last counts, each at its first level:")
    print(top, digits = 4)
  }
  print_inputs(x)
  invisible(x)
}

as.hclust.sonclust_path <- function(x, heights = c("lambda", "scaled"), ...) {
  linkage <- if (match.arg(heights) == "lambda") x$tree$linkage else x$tree$scaled_linkage
  model <- x$model
  count <- length(model$rows)
  if (count < 2) refuse("a tree needs at least two rows")
  if (nzchar(x$tree$linkage_warning)) warning(make_notice("inexact_tree", x$tree$linkage_warning))
  nodes <- linkage[, 1:2, drop = FALSE] + 1
  merge <- matrix(as.integer(ifelse(nodes <= count, -nodes, nodes - count)), ncol = 2)
  labels <- model$row_names[model$rows]
  if (is.null(labels) && count < model$count) labels <- as.character(model$rows)
  structure(
    list(
      merge = merge, height = linkage[, 3], order = order_leaves(merge), labels = labels,
      method = "convex", call = NULL, dist.method = model$metric
    ),
    class = "hclust"
  )
}

as.dendrogram.sonclust_path <- function(object, heights = c("lambda", "scaled"), ...) {
  as.dendrogram(as.hclust(object, match.arg(heights)), ...)
}

# From left to right, with a stack, since a tree may be as deep as it has rows.
order_leaves <- function(merge) {
  order <- stack <- integer(nrow(merge) + 1)
  stack[1] <- nrow(merge)
  depth <- 1
  for (k in seq_along(order)) {
    while (stack[depth] > 0) {
      stack[depth + 0:1] <- merge[stack[depth], 2:1]
      depth <- depth + 1
    }
    order[k] <- -stack[depth]
    depth <- depth - 1
  }
  order
}
