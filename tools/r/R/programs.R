# Finds and runs the programs, and turns what they say into conditions.

news_status <- 3  # what lnet-hotspots can be asked to exit with

fail <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "lnet_error")))
}

misuse <- function(...) fail(..., class = "lnet_usage_error")

program <- function(tool) {
  name <- paste0("lnet-", chartr("_", "-", tool))
  path <- unname(Sys.which(name))
  if (!nzchar(path)) {
    fail(name, " is not on the PATH. Install lnet's .deb, or run tools/setup in its source and ",
         "add the folder build/bin to the PATH with Sys.setenv()", class = "lnet_not_installed")
  }
  path
}

argument_name <- function(flag) chartr("-", "_", tolower(sub("^--", "", flag)))

# Its options are by their names as arguments.
describe <- function(tool) {
  found <- jsonlite::parse_json(
    processx::run(program(tool), "--describe", encoding = "UTF-8")$stdout
  )
  names(found$options) <- argument_name(vapply(found$options, `[[`, "", "flag"))
  found$options[c("help", "version", "describe")] <- NULL
  found
}

# With the tool's flags named as arguments.
in_our_terms <- function(text, described) {
  text <- gsub("(?<![\\w'/-])-o\\b", "--output", text, perl = TRUE)
  places <- gregexpr("(?<![\\w'/-])--[a-z][a-z-]*", text, perl = TRUE)
  regmatches(text, places) <- lapply(regmatches(text, places), function(flags) {
    known <- argument_name(flags) %in% names(described$options)
    replace(flags, known, sprintf("`%s`", argument_name(flags[known])))
  })
  text
}

# The messages of a running program, but for a notice of a long wait, which is passed on at once.
hear <- function(child, tidy) {
  lines <- character()
  while (child$is_incomplete_error()) {
    child$poll_io(200)
    heard <- tidy(child$read_error_lines())
    is_notice <- grepl(": at this pace, ", heard, fixed = TRUE)
    for (notice in heard[is_notice]) message(notice)
    lines <- c(lines, heard[!is_notice & !startsWith(heard, "Try 'lnet-")])
  }
  child$wait()
  unname(vapply(split(lines, cumsum(startsWith(lines, "lnet-"))), paste, "", collapse = "\n"))
}

# What the program prints, and whether it signalled news.
run <- function(described, words, stdin, scratch) {
  printed <- file.path(scratch, ".printed")
  words <- as_utf8(words)
  if (!l10n_info()$`Latin-1`) Encoding(words) <- "unknown"  # or the C locale would escape them
  child <- processx::process$new(
    program(sub("^lnet-", "", described$name)), words,
    stdin = stdin, stdout = printed, stderr = "|", encoding = "UTF-8"
  )
  on.exit(if (child$is_alive()) {
    child$signal(15)  # so that it removes a file that it has half written
    child$wait(2000)
    child$kill_tree()
  })
  messages <- hear(child, function(lines) {
    in_our_terms(gsub(paste0(scratch, "/"), "", lines, fixed = TRUE), described)
  })
  status <- child$get_exit_status()
  has_failed <- !status %in% c(0, news_status)
  if (has_failed && (status < 0 || length(messages) == 0)) {
    messages <- c(messages, paste(described$name, "was ended, with status", status))
  }
  for (text in utils::head(messages, length(messages) - has_failed)) {
    caveat <- sub("^(lnet-[a-z-]+: )warning: ", "\\1", text)
    if (caveat == text) message(text) else warning(warningCondition(caveat, class = "lnet_warning"))
  }
  if (has_failed) {
    fail(utils::tail(messages, 1), class = if (status == 2) "lnet_usage_error")
  }
  list(bytes = read_bytes(printed), has_news = status == news_status)
}

read_bytes <- function(path) readBin(path, "raw", file.size(path))

as_text <- function(bytes) `Encoding<-`(rawToChar(bytes), "UTF-8")
