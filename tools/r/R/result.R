# A result: a network, its events, and all that the tools have found so far.

new_result <- function(bytes, originals = list(), has_news = FALSE) {
  structure(list(bytes = bytes, originals = originals, has_news = has_news, known = new.env()),
            class = "lnet")
}

plain_values <- function(text) {
  jsonlite::parse_json(text, simplifyVector = TRUE, simplifyDataFrame = FALSE)
}

need_result <- function(x) {
  if (!inherits(x, "lnet")) misuse("`x` must be a result, as from lnet_build() or lnet_load()")
}

outline_of <- function(x) {
  need_result(x)
  if (is.null(x$known$outline)) {
    x$known$outline <- plain_values(call_tool("export", list(x), list(format = "outline")))
  }
  x$known$outline
}

last_name <- function(x) toString(rev(outline_of(x)$history)[1][[1]]$result)

lnet_load <- function(path) new_result(read_bytes(path))

lnet_save <- function(x, path) {
  need_result(x)
  target <- normalizePath(path, mustWork = FALSE)
  if (identical(file.size(target), 0)) {  # it may be a device or a pipe, which must not be replaced
    writeBin(x$bytes, target)
    return(invisible(x))
  }
  staged <- tempfile(".lnet-", dirname(target))
  on.exit(unlink(staged))
  writeBin(x$bytes, staged)  # which only warns if the disk is full
  if (file.exists(target)) Sys.chmod(staged, file.mode(target), use_umask = FALSE)
  is_saved <- file.size(staged) == length(x$bytes) && file.rename(staged, target)
  if (!is_saved) fail("cannot write ", path)
  invisible(x)
}

lnet_tables <- function(x) outline_of(x)$tables

lnet_table <- function(x, name, geometry = TRUE, ...) {
  text <- function_of("export")(x, name, format = "columns", ...)
  decode_frame(text, x$originals[[name]], geometry)
}

lnet_summary <- function(x, name = last_name(x)) {
  summaries <- outline_of(x)$summary
  if (!name %in% names(summaries)) {
    fail("there is no result '", name, "'; there are: ", toString(names(summaries)))
  }
  summaries[[name]]
}

# What the tool that made a result would say on a terminal.
words_of <- function(x, name = last_name(x)) {
  steps <- Filter(function(step) identical(step$result, name), outline_of(x)$history)
  if (length(steps) == 0) return("An lnet document.")
  step <- steps[[length(steps)]]
  caveats <- unlist(lnet_summary(x, name)$warnings)
  if (length(caveats) > 0) caveats <- paste(c("Caveats:", caveats), collapse = "\n- ")
  text <- paste(c(unlist(step$report), caveats), collapse = "\n\n")
  text <- in_our_terms(text, description_of(sub("^lnet-", "", step$tool)))
  unlist(lapply(strsplit(text, "\n")[[1]], function(line) {
    if (startsWith(line, " ")) line else strwrap(line, 79)
  }))
}

print.lnet <- function(x, ...) {
  writeLines(words_of(x))
  invisible(x)
}

summary.lnet <- function(object, ...) lnet_summary(object, ...)

plot.lnet <- function(x, ...) {
  need("png")
  picture <- png::readPNG(function_of("plot")(x, ..., format = "png"))
  grid::grid.newpage()
  grid::grid.raster(picture)
  invisible(x)
}

as_html <- function(x) {
  words <- gsub("<", "&lt;", gsub("&", "&amp;", paste(words_of(x), collapse = "\n")))
  picture <- tryCatch(call_tool("plot", list(x), list(format = "png", quiet = TRUE)),
                      lnet_error = function(why) NULL)  # some results have no picture
  image <- if (!is.null(picture)) {
    sprintf("<img alt=\"A picture of the result\" src=\"data:image/png;base64,%s\">",
            gsub("\n", "", jsonlite::base64_enc(picture), fixed = TRUE))
  }
  paste0("<pre>", words, "</pre>", image)
}

repr_html.lnet <- function(obj, ...) as_html(obj)  # nolint: object_name_linter. For Jupyter.

knit_print.lnet <- function(x, ...) {  # nolint: object_name_linter.
  if (!knitr::is_html_output()) return(plot(print(x)))
  knitr::asis_output(paste0("\n```{=html}\n", gsub("`", "&#96;", as_html(x)), "\n```\n"))
}
