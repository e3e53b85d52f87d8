# The library's notices and errors, as R's conditions.

refuse <- function(...) {
  stop(errorCondition(paste0(...), class = "sonclust_error"))
}

call_library <- function(entry, ...) {
  answer <- .Call(entry, list(...))
  if (!is.null(answer$refusal)) refuse(spell(answer$refusal))
  answer$value
}

argument_name <- function(option) {
  ifelse(option == "lambdas", "lambda", chartr("-", "_", option))
}

# Joins the pieces of a message, and writes the program's --graph knn as graph = "knn".
spell <- function(pieces) {
  for (k in which(nzchar(names(pieces)))) {
    name <- argument_name(names(pieces)[k])
    value <- pieces[[k]]
    pieces[k] <- if (grepl("^[0-9]+$", value)) {
      paste(name, "=", value)
    } else if (nzchar(value)) {
      paste(name, "=", encodeString(value, quote = '"'))
    } else if (identical(unname(option_kinds[name]), "flag")) {
      paste(name, "= TRUE")
    } else {
      paste0("`", name, "`")
    }
  }
  paste(pieces, collapse = "")
}

make_notice <- function(code, text, is_warning = TRUE, rows = integer(), column = NULL,
                        option = NULL) {
  structure(
    list(message = text, call = NULL, code = code, rows = rows, column = column, option = option),
    class = c(
      paste0("sonclust_", code), "sonclust_notice",
      if (is_warning) "warning" else "message", "condition"
    )
  )
}

# Signals each of the library's notices, and returns them.
signal_notices <- function(found) {
  lapply(found, function(one) {
    option <- if (!is.null(one$option)) argument_name(one$option)
    notice <- make_notice(one$code, spell(one$message), one$is_warning, one$rows, one$column, option)
    if (one$is_warning) {
      warning(notice)
    } else {
      message(utils::modifyList(notice, list(message = paste0(notice$message, "\n"))))
    }
    notice
  })
}
