# A function for each program, made from its own description.

tool_names <- c(
  "build", "clutter", "corridors", "count", "density", "dist", "effect", "excite", "export", "fit",
  "hotspots", "kfunc", "lisna", "merge", "orient", "place", "plot", "programme", "rho", "risk",
  "sim", "spacing", "voronoi_csr"
)
descriptions <- new.env()

description_of <- function(tool) {
  if (is.null(descriptions[[tool]])) descriptions[[tool]] <- describe(tool)
  descriptions[[tool]]
}

outcome_of <- function(tool, printed, flags, line) {
  bytes <- printed$bytes
  is_final <- tool %in% c("plot", "export")
  if (isTRUE(flags[["output"]] != "-")) {
    if (is_final) return(invisible(NULL))
    bytes <- read_bytes(flags[["output"]])
  }
  if (line$has_frame && !is_final) {
    # So that a report calls a frame by its argument's name.
    folder <- paste0(line$scratch, "/")
    bytes <- charToRaw(gsub(folder, "", rawToChar(bytes), fixed = TRUE, useBytes = TRUE))
  }
  start <- charToRaw("{\"lnet\":")
  if (identical(bytes[seq_along(start)], start)) {
    return(new_result(bytes, line$originals, printed$has_news))
  }
  if (isTRUE(flags[["summary"]])) return(plain_values(as_text(bytes)))
  if (any(flags[["format"]] %in% c("png", "pdf", "gpkg", "fgb"))) bytes else as_text(bytes)
}

call_tool <- function(tool, inputs, flags) {
  described <- description_of(tool)
  line <- list2env(list(scratch = tempfile("lnet-"), originals = list(), has_frame = FALSE,
                        has_zone = !is.null(flags[["time_zone"]])))
  dir.create(line$scratch, mode = "0700")
  on.exit(unlink(line$scratch, recursive = TRUE))
  options <- Map(option_words, described$options[names(flags)], names(flags), flags, list(line))
  words <- c(unlist(options, use.names = FALSE), "--", input_words(described, inputs, line))
  outcome_of(tool, run(described, words, line$stdin, line$scratch), flags, line)
}

# Only what the caller gave is passed on, so a default cannot override a study or a settings file.
given_flags <- function(frame, names) {
  is_given <- vapply(names, function(name) !eval(call("missing", as.name(name)), frame), TRUE)
  mget(names[is_given], frame)
}

function_of <- function(tool) {
  defaults <- lapply(description_of(tool)$options, `[[`, "default")
  made <- function(...) call_tool(tool, list(...), given_flags(environment(), names(defaults)))
  formals(made) <- c(formals(made), defaults)
  structure(made, class = "lnet_tool", tool = tool)
}

print.lnet_tool <- function(x, ...) {
  described <- description_of(attr(x, "tool"))
  entries <- vapply(c(described$arguments, described$options), function(option) {
    value <- if (nzchar(option$value)) option$value else "TRUE or FALSE"
    default <- if (option$kind != "flag") sprintf("; default %s", toString(option$default))
    sprintf("%s (%s): %s", argument_name(option$flag),
            paste0(value, if (!is.null(option$default)) default), option$help)
  }, "")
  writeLines(c(strwrap(described$about), "", strwrap(in_our_terms(entries, described), exdent = 4),
               "", sprintf("See %s(1).", described$name)))
  invisible(x)
}

# A program is asked for its description when its function is first used.
.onLoad <- function(libname, pkgname) {
  lapply(tool_names, function(tool) {
    once_installed <- function(...) function_of(tool)(...)
    delayedAssign(paste0("lnet_", tool),
                  tryCatch(function_of(tool), lnet_not_installed = function(why) once_installed),
                  assign.env = asNamespace(pkgname))
  })
}
