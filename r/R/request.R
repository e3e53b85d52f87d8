# The data and the options, as src/requests.cpp reads them.

added_weights <- "(weights)"

make_request <- function(x, options) {
  if (inherits(x, "dist")) {
    if (any(options[["metric"]] != "precomputed")) {
      refuse('distances take no metric but "precomputed"')
    }
    options$metric <- "precomputed"
  }
  if (identical(options[["graph"]], "grid")) {
    options$grid_width <- ncol(x)
    x <- flatten_image(x)
  }
  source <- as_source(x)
  if (!is.null(options[["edges"]])) options$edges <- as_graph(options$edges, source$count)
  if (is.null(source$frame)) {
    for (name in intersect(names(options), names(column_options))) {
      refuse("a sparse matrix takes no `", name, "`")
    }
  }
  add_weights(source, name_chosen_columns(options, source$column_names))
}

find_columns <- function(wanted, names, option) {
  found <- match(wanted, if (is.character(wanted)) names else seq_along(names))
  if (anyNA(found)) {
    refuse(
      "`", option, "` names the column ", wanted[is.na(found)][1], ", but the ", length(names),
      " columns are ", toString(names, width = 200)
    )
  }
  names[found]
}

name_chosen_columns <- function(options, names) {
  for (option in intersect(names(options), names(which(column_options == "columns")))) {
    options[[option]] <- find_columns(options[[option]], names, option)
  }
  if (!is.null(factors <- options[["column_weights"]])) {
    if (!is.numeric(factors) || is.null(names(factors))) {
      refuse("`column_weights` must be numbers with names, such as c(height = 2)")
    }
    chosen <- find_columns(names(factors), names, "column_weights")
    options$column_weights <- Map(list, name = chosen, weight = as.double(factors))
  }
  if (!is.null(options[["missing"]])) options$missing <- enc2utf8(as.character(options$missing))
  options
}

# A frame may lose rows, so its weights go along as one of its columns.
add_weights <- function(source, options) {
  weights <- options[["weights"]]
  options$weights <- NULL
  if (is.character(weights) && length(weights) == 1 && !is.null(source$frame)) {
    options$weight_column <- find_columns(weights, source$column_names, "weights")
  } else if (!is.null(weights)) {
    if (!is.numeric(weights) || length(weights) != source$count) {
      refuse("`weights` must name a column, or have a number for each of the ", source$count, " rows")
    }
    if (is.null(source$frame)) {
      options$weights <- as.double(weights)
    } else {
      options$weight_column <- added_weights
      source$frame <- c(source$frame, list(as_column(weights, added_weights)))
    }
  }
  list(source = source, options = options)
}

as_graph <- function(edges, count) {
  if (!is.data.frame(edges)) {
    entries <- as_entries(edges, "edges")
    if (all(entries$shape == count)) return(entries)
    refuse("`edges` must be a data frame of pairs, or a matrix of ", count, " by ", count, " weights")
  }
  if (!ncol(edges) %in% 2:3 || !all(vapply(edges, is.numeric, TRUE))) {
    refuse("`edges` must have two columns of row numbers, and may have a third of weights")
  }
  for (end in setdiff(c(edges[[1]], edges[[2]]), seq_len(count))) {
    refuse("`edges` names row ", end, ", but the rows are 1 to ", count)
  }
  weights <- if (ncol(edges) == 3) as.double(edges[[3]]) else rep(1, nrow(edges))
  list(i = as.integer(edges[[1]]), j = as.integer(edges[[2]]), x = weights)
}

# Calls fit or fit_path. Adds the certificate, if one was written, and the names of the rows.
run_request <- function(entry, x, options) {
  request <- make_request(x, options)
  file <- tempfile("certificate")
  on.exit(unlink(file))
  found <- call_library(entry, source = request$source, options = request$options, certificate = file)
  found$certificate <- if (file.exists(file)) read_certificate(file)
  found$left_out <- found$left_out[!startsWith(found$left_out, added_weights)]
  found$model <- c(
    found$model, request$source[c("count", "row_names", "column_names")],
    list(grid_width = request$options$grid_width)
  )
  if (length(found$model$features)) colnames(found$model$points) <- feature_field(found$model, "name")
  found$notices <- signal_notices(found$notices)
  found
}

feature_field <- function(model, name) unlist(lapply(model$features, `[[`, name))

# Takes values for the rows that were kept to all rows of the data. The others get NA.
for_all_rows <- function(values, model) {
  if (length(values) == 0) return(NULL)
  stats::setNames(values[match(seq_len(model$count), model$rows)], model$row_names)
}
