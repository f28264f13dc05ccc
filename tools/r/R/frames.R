# Data frames to and from the JSON arrays of lnet(5).

need <- function(package) {
  if (!requireNamespace(package, quietly = TRUE)) fail("this needs the package ", package)
}

to_json <- function(value) {
  in_full <- function(numbers) {  # jsonlite stops at 15 digits
    digits <- replace(sprintf("%.17g", numbers), is.na(numbers), "null")
    structure(paste0("[", paste(digits, collapse = ","), "]"), class = "json")
  }
  value <- rapply(value, in_full, "numeric", how = "replace")
  charToRaw(enc2utf8(jsonlite::toJSON(value, na = "null", json_verbatim = TRUE)))
}

# In the C locale, R would escape the bytes of text that it had read from a file.
as_utf8 <- function(text) {
  Encoding(text[Encoding(text) == "unknown" & validUTF8(text)]) <- "UTF-8"
  enc2utf8(text)
}

# R labels clock times UTC when it knows no zone, so that counts only if `time_zone` is given.
stamps_of <- function(times, has_zone) {
  times <- as.POSIXct(times)
  if (all(format(times, "%H%M%S") %in% c("000000", NA))) return(format(times, "%Y-%m-%d"))
  seconds <- if (all(as.numeric(times) %% 1 == 0, na.rm = TRUE)) "%S" else "%OS6"
  has_zone <- has_zone || !all(format(times, "%z") %in% c("+0000", NA))
  format(times, paste0("%Y-%m-%dT%H:%M:", seconds, if (has_zone) "%z"))
}

# Numbers stay numbers. All else, long integers too, is text.
cells_of <- function(values, has_zone) {
  if (inherits(values, "POSIXt")) return(stamps_of(values, has_zone))
  if (inherits(values, c("hms", "ITime"))) {  # the times of day of readr and data.table
    seconds <- as.numeric(unclass(values))
    clock <- sprintf("%02.0f:%02.0f:%02g", seconds %/% 3600, seconds %/% 60 %% 60, seconds %% 60)
    return(replace(clock, is.na(seconds), NA))
  }
  if (is.list(values)) {
    return(as_utf8(replace(vapply(values, paste, "", collapse = ";"), is.na(values), NA)))
  }
  if (is.logical(values)) return(tolower(values))
  if (is.numeric(values) && !inherits(values, "integer64")) return(as.vector(unclass(values)))
  as_utf8(as.character(values))
}

# The cells of each column and, to restore its class, its distinct values with the cell of each.
encode_columns <- function(frame, name, has_zone = FALSE) {
  frame <- stats::setNames(as.list(frame), as_utf8(as.character(names(frame))))
  if (anyDuplicated(names(frame))) fail(name, ": two columns have the same name")
  for (column in names(Filter(function(values) NCOL(values) > 1, frame))) {
    fail(name, ": the column '", column, "' holds several columns")
  }
  columns <- lapply(frame, cells_of, has_zone)
  for (column in names(Filter(function(cells) any(is.infinite(cells)), columns))) {
    fail(name, ": the column '", column, "' holds an infinite number")
  }
  originals <- Map(function(values, cells) {
    is_first <- !duplicated(cells) & !is.na(cells)
    list(values = values[is_first], cells = cells[is_first])
  }, frame, columns)
  list(columns = columns, originals = originals)
}

# The originals of two frames that are read as one table.
joined <- function(earlier, later) {
  for (name in intersect(names(earlier), names(later))) {
    is_alike <- identical(class(earlier[[name]]$values), class(later[[name]]$values))
    if (is_alike) earlier[[name]] <- Map(c, earlier[[name]], later[[name]])
  }
  c(earlier, later[setdiff(names(later), names(earlier))])
}

# All in one conversion, which is several times as fast as sf's own for each row.
hex_wkb <- function(geometry) {
  wkb <- unclass(sf::st_as_binary(geometry))
  if (length(wkb) == 0) return(character())
  ends <- 2 * cumsum(lengths(wkb))
  substring(sf::rawToHex(unlist(wkb)), ends - 2 * lengths(wkb) + 1, ends)
}

encode_frame <- function(frame, name, has_zone) {
  file <- list(lnet_table = jsonlite::unbox(1L))
  columns <- if (inherits(frame, "sfc")) list(geometry = frame) else as.list(frame)
  # A join or a data.table drops the class sf, but keeps the column.
  shapes <- names(Filter(function(values) inherits(values, "sfc"), columns))
  if (length(shapes) > 0) {
    need("sf")
    active <- c(intersect(attr(frame, "sf_column"), shapes), shapes)[1]
    file$geometry <- list(wkb = hex_wkb(columns[[active]]))
    file$crs <- jsonlite::unbox(sf::st_crs(columns[[active]])$wkt)
    columns[[active]] <- NULL
  }
  encoded <- encode_columns(columns, name, has_zone)
  list(bytes = to_json(c(file, encoded["columns"])), originals = encoded$originals)
}

# The values that were given; NULL if lnet made new ones, as it does in merging rows.
restored <- function(cells, original) {
  sent <- if (is.character(original$cells)) trimws(original$cells) else original$cells
  rows <- match(cells, original$cells)
  rows[is.na(rows)] <- match(cells[is.na(rows)], sent)
  if (!is.null(original) && all(is.na(rows) == is.na(cells))) original$values[rows]
}

plain <- function(cells, name) {
  if (!is.character(cells)) return(as.numeric(cells))
  # Times of mixed precision stay text, or a bare date would become a midnight.
  widths <- if (name == "time") unique(nchar(stats::na.omit(cells)))
  if (identical(widths, 10L)) return(as.Date(cells))
  if (identical(widths, 19L)) as.POSIXct(cells, "UTC", format = "%Y-%m-%dT%H:%M:%S") else cells
}

# jsonlite's own simplifying would take the text "NA" for a missing value.
as_vector <- function(cells) {
  cells[lengths(cells) == 0] <- NA
  if (length(cells) == 0) numeric() else unlist(cells)
}

decode_frame <- function(text, originals, with_geometry) {
  file <- jsonlite::parse_json(text)
  names <- names(file$columns)
  frame <- list2DF(Map(function(cells, name) {
    cells <- as_vector(cells)
    # An input column with a name of lnet's own comes back with a prefix.
    given <- if (name %in% names(originals)) name else sub("^src_", "", name)
    values <- if (!paste0("src_", name) %in% names) restored(cells, originals[[given]])
    if (is.null(values)) plain(cells, name) else values
  }, file$columns, names))
  if (!with_geometry || is.null(file$geometry)) return(frame)
  need("sf")
  wkb <- as.character(as_vector(file$geometry$wkb))
  wkb[is.na(wkb)] <- "010700000000000000"  # an empty collection
  crs <- sf::st_crs(if (is.null(file$crs)) NA else file$crs)
  name <- make.unique(c(names, "geometry"), sep = "_")[length(names) + 1]
  frame[[name]] <- sf::st_as_sfc(structure(as.list(wkb), class = "WKB"), crs = crs)
  sf::st_sf(frame, sf_column_name = name)
}
