# Turns R's kinds of data into the two that the library reads: columns, and sparse rows.

is_sparse <- function(x) isS4(x) && methods::is(x, "sparseMatrix")

# Whatever its storage, with no implied triangle or diagonal.
as_general <- function(x) {
  x <- methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix")
  methods::validObject(x)
  x
}

# The entries that are not 0, sorted by column and then by row.
as_entries <- function(x, name) {
  if (is_sparse(x)) {
    x <- as_general(x)
    return(list(shape = dim(x), i = x@i + 1L, j = rep(seq_len(ncol(x)), diff(x@p)), x = x@x))
  }
  if (length(dim(x)) == 2) x <- as.matrix(x)
  if (!is.matrix(x) || !(is.numeric(x) || is.logical(x))) {
    refuse("`", name, "` must be a matrix of numbers")
  }
  at <- unname(which(is.na(x) | x != 0, arr.ind = TRUE))
  list(shape = dim(x), i = at[, 1], j = at[, 2], x = as.double(x[at]))
}

# A column without a name gets the one that as.data.frame() would give it.
name_columns <- function(given, count) {
  names <- if (is.null(given)) character(count) else trimws(enc2utf8(given))
  unnamed <- is.na(names) | !nzchar(names)
  names[unnamed] <- paste0("V", which(unnamed))
  make.unique(names)
}

as_column <- function(cells, name) {
  if (is.complex(cells) || is.list(cells) && !inherits(cells, "POSIXlt")) {
    return(list(name = name, cells = enc2utf8(as.character(cells)), type = "lists or complex numbers"))
  }
  if (inherits(cells, c("Date", "POSIXt", "difftime"))) {
    return(list(name = name, cells = as.character(cells), type = "dates or times"))
  }
  is_number <- is.numeric(cells) || is.logical(cells)
  list(name = name, cells = if (is_number) as.double(cells) else enc2utf8(as.character(cells)))
}

# A list of vectors. A column that is itself a table, as scale() leaves one, is taken apart.
split_columns <- function(x) {
  if (!is.data.frame(x)) {
    return(stats::setNames(lapply(seq_len(ncol(x)), function(j) x[, j]), colnames(x)))
  }
  parts <- lapply(x, function(cells) {
    if (length(dim(cells)) != 2) return(list(cells))
    if (ncol(cells) == 1) unname(split_columns(cells)) else split_columns(cells)
  })
  do.call(c, parts)
}

as_table <- function(x) {
  if (inherits(x, "dist") || isS4(x) && !is.null(dim(x))) return(as.matrix(x))
  if (is.data.frame(x) || is.matrix(x)) return(x)
  if (is.numeric(x) && length(dim(x)) < 2) return(as.matrix(x))
  refuse(
    "the data must be a data frame, a matrix, a sparse matrix, distances or a vector of numbers, ",
    "not an object of class ", class(x)[1]
  )
}

as_source <- function(x) {
  if (is_sparse(x)) {
    by_row <- Matrix::t(as_general(x))
    return(list(
      width = ncol(x), starts = by_row@p, columns = by_row@i, values = by_row@x, count = nrow(x),
      row_names = rownames(x), column_names = name_columns(colnames(x), ncol(x))
    ))
  }
  x <- as_table(x)
  columns <- split_columns(x)
  names <- name_columns(names(columns), length(columns))
  has_row_names <- !is.data.frame(x) || .row_names_info(x) > 0
  list(
    frame = unname(Map(as_column, columns, names)), count = nrow(x),
    row_names = if (has_row_names) rownames(x), column_names = names
  )
}

# A row for each pixel, line by line.
flatten_image <- function(x) {
  if (!is.array(x) || !length(dim(x)) %in% 2:3) {
    refuse('graph = "grid" needs an array of height by width, or of height by width by channels')
  }
  matrix(aperm(x, c(2, 1, 3)[seq_along(dim(x))]), nrow(x) * ncol(x))
}
