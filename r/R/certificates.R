# A certificate is held as the bytes of the program's file.

read_certificate <- function(file) {
  structure(readBin(file, "raw", file.size(file)), class = "sonclust_certificate")
}

print.sonclust_certificate <- function(x, ...) {
  say("A certificate of ", length(x), " bytes, for save_certificate() and verify_certificate()")
  invisible(x)
}

save_certificate <- function(x, file) {
  if (inherits(x, c("sonclust", "sonclust_path"))) {
    if (is.null(x$certificate)) {
      refuse("it has no certificate: a path needs ranges = TRUE, and no limit may end a run early")
    }
    x <- x$certificate
  }
  if (!inherits(x, "sonclust_certificate")) {
    refuse("a certificate must come from sonclust() or sonclust_path()")
  }
  file <- as_file(file)
  connection <- if (endsWith(file, ".gz")) gzfile(file, "wb") else file(file, "wb")
  on.exit(close(connection))
  writeBin(unclass(x), connection)
  invisible(file)
}

verify_certificate <- function(certificate, data = NULL, labels = NULL, whole = FALSE, ...) {
  claims <- c(goal_options, test = "word", threads = "count")
  options <- check_options(list(...), c(model_options, claims))
  if (is.null(data)) {
    for (name in setdiff(names(options), names(claims))) refuse("`", name, "` needs `data`")
  }
  if (is.null(options[["clusters"]])) {
    for (name in intersect(names(options), c("min_size", "size_by_weight"))) {
      refuse("`", name, "` needs `clusters`")
    }
  }
  request <- if (is.null(data)) list(options = options) else make_request(data, options)
  if (!is.character(certificate)) {
    file <- tempfile("certificate")
    on.exit(unlink(file))
    certificate <- save_certificate(certificate, file)
  }
  if (!is.null(labels)) {
    if (!is.atomic(labels)) refuse("`labels` must be a vector")
    if (is.null(data)) labels <- labels[!is.na(labels)]
    labels <- match(labels, unique(labels))
  }
  found <- call_library(
    C_verify,
    source = request$source, options = request$options, file = as_file(certificate),
    labels = labels, whole = as_kind(whole, "whole", "flag")
  )
  found$reason <- spell(found$reason)
  found$statement <- vapply(found$statement, spell, "")
  structure(found, class = "sonclust_verdict")
}

print.sonclust_verdict <- function(x, ...) {
  if (x$accepted) say(x$statement) else say("Rejected: ", x$reason)
  invisible(x)
}
