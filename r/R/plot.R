# A function that takes points of the model to the plane: to the first two principal components, if
# there are more than two features.
make_view <- function(points) {
  if (ncol(points) <= 2 || nrow(points) < 2) {
    return(function(rows) rows[, seq_len(min(2, ncol(rows))), drop = FALSE])
  }
  components <- stats::prcomp(points, rank. = 2)
  function(rows) predict(components, rows)
}

# Okabe and Ito's colours, for the largest clusters. The rest, and strays, are grey.
cluster_colors <- function(sizes, is_stray = FALSE) {
  palette <- c("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
  if (length(sizes) > length(palette)) palette <- c(palette, grDevices::hcl.colors(13, "Dark 3"))
  colors <- palette[rank(-sizes, ties.method = "first")]
  replace(colors, is.na(colors) | is_stray, "grey65")
}

# The caller's graphical parameters take the place of ours.
draw <- function(painter, ours, ...) {
  settings <- utils::modifyList(ours, list(...))
  # By its name, since plot() would spell out all of a value for a label that it does not use.
  do.call(painter, replace(settings, "x", list(quote(x))), envir = list2env(settings["x"]))
}

axis_names <- function(shown) {
  if (is.null(colnames(shown))) paste("axis", seq_len(ncol(shown))) else colnames(shown)
}

plot.sonclust <- function(x, ...) {
  model <- x$model
  labels <- x$cluster[model$rows]
  colors <- cluster_colors(x$size, seq_along(x$size) %in% x$cluster[which(x$outlier %in% TRUE)])
  title <- paste0(counted(length(x$size), "cluster"), if (!x$certified) ", not certified")
  if (!is.null(model$grid_width)) {
    pixels <- matrix(x$cluster, model$grid_width)
    draw(graphics::image, list(
      x = pixels[, rev(seq_len(ncol(pixels))), drop = FALSE], col = colors, main = title,
      breaks = 0:length(colors) + 0.5, axes = FALSE, asp = ncol(pixels) / nrow(pixels)
    ), ...)
    return(invisible(x))
  }
  shown <- make_view(model$points)(model$points)
  names <- axis_names(shown)
  if (ncol(shown) == 1 || x$graph == "chain") {
    shown <- cbind(model$rows, shown[, 1])
    names <- c("row", names[1])
  }
  draw(graphics::plot, list(
    x = shown, xlab = names[1], ylab = names[2], main = title, col = colors[labels],
    pch = ifelse(x$certified_rows[model$rows], 19, 1)
  ), ...)
  if (length(colors) <= 10 && !"col" %in% ...names()) {
    graphics::legend(
      "bottom", legend = seq_along(colors), col = colors, pch = 19, horiz = TRUE, bty = "n",
      inset = c(0, 1), xpd = TRUE
    )
  }
  invisible(x)
}

plot.sonclust_path <- function(x, type = c("dendrogram", "path"), ...) {
  if (match.arg(type) == "dendrogram") plot_tree(x, ...) else plot_tracks(x, ...)
  invisible(x)
}

# The lambda of a bridge would flatten the rest of the tree.
plot_tree <- function(path, ...) {
  is_scaled <- any(path$tree$bridged)
  tree <- as.hclust(path, if (is_scaled) "scaled" else "lambda")
  ours <- list(ylab = if (is_scaled) "scaled height" else "lambda")
  rows <- length(tree$order)
  if (rows == 2) { # R cannot plot an hclust of two rows.
    draw(graphics::plot, c(ours, list(x = as.dendrogram(tree))), ...)
  } else {
    draw(graphics::plot, c(ours, list(
      x = tree, labels = if (rows > 100) FALSE, hang = -1, main = "", sub = "", xlab = ""
    )), ...)
  }
}

# The tracks of the centroids, from the points through the certified levels.
plot_tracks <- function(path, ...) {
  points <- path$model$points
  view <- make_view(points)
  names <- axis_names(view(points))
  place <- function(rows, lambda) if (length(names) == 1) cbind(lambda, view(rows)) else view(rows)
  from <- place(points, 0)
  frame <- list(x = from, xlab = names[1], ylab = names[2], pch = 19, col = "#0072b2")
  if (length(names) == 1) {
    frame[c("xlab", "ylab", "xlim")] <- list("lambda", names, range(0, path$levels$lambda))
  }
  draw(graphics::plot, frame, ...)
  for (k in which(path$levels$status == "certified")) {
    labels <- path$cluster[path$model$rows, k]
    to <- place(path$centers[[k]], path$levels$lambda[k])[labels, , drop = FALSE]
    moves <- unique(cbind(from, to))
    graphics::segments(moves[, 1], moves[, 2], moves[, 3], moves[, 4], col = "grey40")
    from <- to
  }
}
