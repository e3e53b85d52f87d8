summary.sonclust <- function(object, ...) {
  found <- object$description
  if (is.null(found)) refuse("there is nothing to describe, since a limit came before the graph")
  model <- object$model
  by_feature <- function(values) {
    matrix(values, length(object$size), dimnames = list(seq_along(object$size), found$features))
  }
  traits <- by_cluster(lapply(found$clusters, `[[`, "traits"), list(feature = 0L, contrast = 0))
  traits$feature <- found$features[traits$feature]
  rows <- if (is.null(model$row_names)) model$rows else model$row_names[model$rows]
  others <- lapply(found$others, function(other) {
    if (length(other$means)) return(data.frame(cluster = seq_along(other$means), mean = other$means))
    by_cluster(other$commonest, list(category = "", share = 0))
  })
  structure(
    list(
      fit = object,
      means = by_feature(found$means),
      sds = by_feature(found$sds),
      traits = traits,
      typical = lapply(found$clusters, function(one) rows[one$typical_rows]),
      influence = as_frame(found$influences, list(column = "", share = 0, explained = 0)),
      others = stats::setNames(others, vapply(found$others, `[[`, "", "column"))
    ),
    class = "summary.sonclust"
  )
}

# One data frame, from a list of records for each cluster.
by_cluster <- function(lists, fields) {
  cbind(cluster = rep(seq_along(lists), lengths(lists)), as_frame(do.call(c, lists), fields))
}

percent <- function(share) sprintf("%.0f%%", 100 * share)

print.summary.sonclust <- function(x, max_clusters = 10, max_features = 10, digits = 3, ...) {
  print(x$fit)
  size <- x$fit$size
  shown <- sort(utils::head(order(-size), max_clusters))
  cat("\n")
  if (length(shown) < length(size)) say("The ", length(shown), " largest clusters:")
  for (k in shown) say_cluster(x, k, digits)
  if (ncol(x$means) > 0) {
    apart <- match(x$traits$feature[x$traits$cluster %in% shown], colnames(x$means))
    features <- sort(utils::head(unique(c(apart, seq_len(ncol(x$means)))), max_features))
    cat("\nMeans", if (length(features) < ncol(x$means)) " of some features", ":\n", sep = "")
    print(x$means[shown, features, drop = FALSE], digits = digits)
  }
  if (nrow(x$influence) > 1) {
    top <- utils::head(x$influence, max_features)
    cat("\n")
    say("Columns that decide: ", toString(paste(top$column, percent(top$share))))
  }
  invisible(x)
}

say_cluster <- function(x, k, digits) {
  traits <- x$traits[x$traits$cluster == k, ]
  parts <- toString(paste(ifelse(traits$contrast > 0, "high", "low"), traits$feature))
  if (length(x$others)) {
    other <- x$others[[1]][match(k, x$others[[1]]$cluster), ]
    text <- if (is.null(other$mean)) {
      paste(other$category, percent(other$share))
    } else {
      format(other$mean, digits = digits)
    }
    if (!anyNA(other)) parts <- c(parts, paste0(names(x$others)[1], ": ", text))
  }
  parts <- c(parts[nzchar(parts)], paste("typical:", x$typical[[k]][1]))
  if (!is.null(x$fit$refits)) parts <- c(parts, sprintf("stability %.2f", x$fit$cluster_stability[k]))
  say("Cluster ", k, ", ", counted(x$fit$size[k], "row"), ": ", paste(parts, collapse = "; "))
}
