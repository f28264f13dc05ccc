# A call's arguments as a command line, with its data frames and results as files. `line` is an
# environment with the scratch folder, and what is gathered: stdin, and the original columns.

is_document <- function(value) inherits(value, c("lnet", "linnet", "lpp"))

is_object <- function(value) is_document(value) || inherits(value, c("data.frame", "sfc"))

items_of <- function(value) {
  if (is_object(value) || inherits(value, c("formula", "ppp"))) list(value) else as.list(value)
}

# It has the argument's name, for that is what a message will call it.
scratch_file <- function(line, name, bytes) {
  names <- make.unique(c(list.files(line$scratch), name), sep = "_")
  path <- file.path(line$scratch, names[length(names)])
  writeBin(bytes, path)
  path
}

as_word <- function(value, name, line, table = NULL) {
  if (is_document(value)) {
    document <- if (inherits(value, "lnet")) value else from_spatstat(value)
    if (!is.null(table)) line$originals <- document$originals
    return(scratch_file(line, name, document$bytes))
  }
  if (is_object(value)) {
    encoded <- encode_frame(value, name, line$has_zone)
    line$has_frame <- TRUE
    if (!is.null(table)) {
      line$originals[[table]] <- joined(line$originals[[table]], encoded$originals)
    }
    return(scratch_file(line, name, encoded$bytes))
  }
  if (is.list(value)) return(paste(vapply(value, as_word, "", name, line), collapse = ":"))
  if (is.atomic(value) && anyNA(value)) misuse("`", name, "` is NA")
  scalar_word(value)
}

scalar_word <- function(value) {
  if (inherits(value, "formula")) return(deparse1(value[c(1, length(value))]))
  if (inherits(value, "difftime")) value <- as.numeric(value, units = "days")
  if (inherits(value, "units")) return(paste0(scalar_word(as.numeric(value)), units(value)))
  if (is.numeric(value)) return(format(value, digits = 15, scientific = FALSE, decimal.mark = "."))
  if (grepl("^~/", value)) path.expand(value) else as.character(value)
}

option_words <- function(option, name, value, line) {
  if (is.null(value)) return(NULL)
  if (option$kind == "flag") {
    if (!isTRUE(value) && !isFALSE(value)) misuse("`", name, "` must be TRUE or FALSE")
    return(option$flag[value])
  }
  items <- items_of(value)
  words <- vapply(items, as_word, "", name, line, USE.NAMES = FALSE)
  # The names of a number, as from quantile(), mean nothing to an option that takes one.
  if (!is.null(names(items)) && option$kind %in% c("text", "named_file")) {
    words <- paste0(sub("(.)$", "\\1=", names(items)), words)
  }
  if (!option$repeated) words <- paste(words, collapse = ",")
  if (identical(words, "")) c(option$flag, "") else sprintf("%s=%s", option$flag, words)
}

# In the order of the command line, where a formula or a name comes before the document.
in_order <- function(described, inputs) {
  declared <- argument_name(vapply(described$arguments, `[[`, "", "flag"))
  named <- if (is.null(names(inputs))) list() else inputs[nzchar(names(inputs))]
  for (name in setdiff(names(named), declared)) {
    misuse(chartr("-", "_", described$name), "() has no argument `", name, "`")
  }
  if (length(named) > 0) inputs <- inputs[!nzchar(names(inputs))]
  if (described$arguments[[1]]$kind != "file") {
    is_piped <- vapply(inputs, is_document, TRUE)
    inputs <- inputs[order(!vapply(inputs, inherits, TRUE, "formula"), is_piped)]
  }
  for (at in which(declared %in% names(named))) {
    inputs <- append(inputs, named[declared[at]], at - 1)
  }
  lapply(do.call(c, lapply(unname(inputs), items_of)), checked_input)
}

checked_input <- function(value) {
  if (is_object(value) || is.character(value) || inherits(value, "formula")) return(value)
  misuse("an input must be a path, a result, a data frame, an sf object, a linnet or an lpp")
}

input_words <- function(described, inputs, line) {
  words <- character()
  at <- 0
  for (value in in_order(described, inputs)) {
    is_leading <- at == 0 && described$arguments[[1]]$kind != "file" && !is_object(value) &&
      !file.exists(scalar_word(value))
    at <- at + !is_leading
    if (at == 2) line$originals$events <- NULL
    word <- if (at < 2) as_word(value, "roads", line, "edges") else
      as_word(value, "events", line, "events")
    if (is_document(value) && is.null(line$stdin)) {
      line$stdin <- word
      word <- "-"
    }
    words <- c(words, word)
  }
  words
}
