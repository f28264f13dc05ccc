# To and from spatstat's classes. Its segments are straight and count from 1.

# The document is written as it stands, so no event moves and no crossing becomes a junction.
from_spatstat <- function(pattern) {
  need("spatstat.linnet")
  network <- spatstat.linnet::as.linnet(pattern)
  vertices <- spatstat.geom::coords(spatstat.geom::vertices(network))
  lengths <- spatstat.geom::lengths_psp(network$lines)
  edges <- own_and_marks(list(from = network$from - 1, to = network$to - 1, length = lengths),
                         network$lines)
  tables <- list(vertices = as.list(vertices), edges = edges$columns)
  events <- NULL
  if (inherits(pattern, "lpp")) {
    at <- spatstat.geom::coords(pattern)
    events <- own_and_marks(
      list(edge = at$seg - 1, offset = at$tp * lengths[at$seg], x = at$x, y = at$y), pattern
    )
    tables$events <- events$columns
  }
  new_result(to_json(list(lnet = jsonlite::unbox(1L), tables = tables)),
             list(edges = edges$originals, events = events$originals, .marks = events$marks,
                  .window = spatstat.geom::Window(network)))
}

own_and_marks <- function(own, marked) {
  marks <- spatstat.geom::marks(marked)
  marks <- if (is.null(dim(marks)) && !is.null(marks)) list(marks = marks) else as.data.frame(marks)
  encoded <- encode_columns(marks, "marks")
  is_taken <- names(encoded$columns) %in% c(names(own), "snap")
  names(encoded$columns)[is_taken] <- paste0("src_", names(encoded$columns)[is_taken])
  encoded$marks <- names(encoded$columns)
  encoded$columns <- c(own, encoded$columns)
  encoded
}

working_table <- function(x, name) lnet_table(x, name, FALSE, output_crs = outline_of(x)$crs)

unit_of <- function(x) {
  if (is.null(outline_of(x)$crs)) x$originals$.window$units else c("metre", "metres")
}

# The network with a segment for each straight piece. `start` is where each lies along all the
# edges put end to end, and `span` is its length there, which is on the ground.
straightened <- function(x) {
  need("spatstat.linnet")
  vertices <- working_table(x, "vertices")
  edges <- working_table(x, "edges")
  bends <- if ("shapes" %in% names(lnet_tables(x))) working_table(x, "shapes")
  rows <- seq_len(nrow(edges))
  owner <- c(rows, bends$edge + 1, rows)
  path <- c(edges$from + 1, nrow(vertices) + seq_along(bends$edge), edges$to + 1)[order(owner)]
  owner <- sort(owner)
  first <- which(diff(owner) == 0)
  # spatstat keeps one segment between two vertices, so any other gets a vertex at its middle.
  ends <- cbind(path[first], path[first + 1])
  twins <- first[duplicated(paste(pmin(ends[, 1], ends[, 2]), pmax(ends[, 1], ends[, 2])))]
  with_middles <- function(at) c(at, (at[path[twins]] + at[path[twins + 1]]) / 2)
  xs <- with_middles(c(vertices$x, bends$x))
  ys <- with_middles(c(vertices$y, bends$y))
  in_turn <- order(c(seq_along(path), twins))
  path <- c(path, length(xs) - length(twins) + seq_along(twins))[in_turn]
  owner <- c(owner, owner[twins])[in_turn]
  first <- which(diff(owner) == 0)
  margin <- max(diff(range(xs)), diff(range(ys))) * c(-0.01, 0.01)
  window <- x$originals$.window
  if (is.null(window)) {
    window <- spatstat.geom::owin(range(xs) + margin, range(ys) + margin, unitname = unit_of(x))
  }
  points <- spatstat.geom::ppp(xs, ys, window = window, check = FALSE)
  network <- spatstat.linnet::linnet(points, edges = cbind(path[first], path[first + 1]),
                                     sparse = length(xs) > 1000, warn = FALSE)
  edge <- owner[first]
  flat <- spatstat.geom::lengths_psp(network$lines)
  span <- flat * (edges$length / as.vector(rowsum(flat, edge)))[edge]
  list(network = network, edge = edge, span = span, start = cumsum(span) - span,
       edge_start = cumsum(edges$length) - edges$length)
}

# The row of a table of pieces of edge, in order, that holds each place on an edge.
piece_at <- function(position, edge, starts, edges) {
  pmin(pmax(findInterval(position, starts), match(edge, edges)), findInterval(edge, edges))
}

lnet_lpp <- function(x, marks = NULL) {
  roads <- straightened(x)
  events <- working_table(x, "events")
  for (name in setdiff(marks, names(events))) fail("the events have no column '", name, "'")
  position <- roads$edge_start[events$edge + 1] + events$offset
  seg <- piece_at(position, events$edge + 1, roads$start, roads$edge)
  tp <- pmin(1, pmax(0, (position - roads$start[seg]) / roads$span[seg]))
  pattern <- spatstat.linnet::lpp(data.frame(seg = seg, tp = tp), roads$network)
  if (is.null(marks)) marks <- intersect(c(x$originals$.marks, "marks"), names(events))
  values <- lapply(events[marks], function(cells) if (is.character(cells)) factor(cells) else cells)
  if (length(marks) == 0) return(pattern)
  spatstat.geom::`marks<-`(pattern, value = list2DF(values)[, marks])
}

lnet_linim <- function(x, column = last_name(x), ...) {
  roads <- straightened(x)
  has_column <- vapply(lnet_tables(x), function(names) all(c("start", column) %in% names), TRUE)
  if (!any(has_column)) fail("no table of lixels has a column '", column, "'")
  lixels <- lnet_table(x, names(which(has_column))[1], FALSE)
  starts <- roads$edge_start[lixels$edge + 1] + lixels$start
  value_at <- function(x, y, seg, tp) {
    position <- roads$start[seg] + tp * roads$span[seg]
    lixels[[column]][piece_at(position, roads$edge[seg], starts, lixels$edge + 1)]
  }
  spatstat.linnet::as.linim(spatstat.linnet::linfun(value_at, roads$network), ...)
}

lnet_fv <- function(x, name = last_name(x)) {
  need("spatstat.explore")
  table <- lnet_table(x, name, FALSE)
  argument <- names(table)[1]
  if (is.unsorted(table[[1]], strictly = TRUE)) fail("'", name, "' is not a function of one value")
  summary <- outline_of(x)$summary[[name]]
  if ("ratio" %in% names(table)) {  # lnet-orient's envelope is that of the ratio
    table[c("lower", "upper")] <- table[c("lower", "upper")] * table$expected
  }
  columns <- c(obs = "observed", obs = "rho", theo = "expected", lo = "lower", hi = "upper")
  if (isTRUE(summary$simulations > 0)) names(columns)[3] <- "mmean"
  columns <- Filter(function(column) !all(is.na(table[[column]])), columns)
  if (!"obs" %in% names(columns)) fail("'", name, "' has no observed values")
  symbol <- switch(toString(summary[["stat"]]), k = , cross = , dot = "K", pcf = "g", j = "J", name)
  curve <- spatstat.explore::fv(
    stats::setNames(table[c(argument, columns)], c(argument, names(columns))),
    argu = argument, ylab = call(symbol, as.name(argument)), valu = "obs",
    fmla = paste(". ~", argument), alim = range(table[[1]]), fname = symbol,
    labl = c(argument, sprintf("%%s[%s](%s)", names(columns), argument)),
    desc = c("argument", paste(columns, "value of %s")),
    unitname = if (argument == "r" && !grepl("^cost", toString(summary[["metric"]]))) unit_of(x)
  )
  curve <- spatstat.explore::`fvnames<-`(curve, ".", value = names(columns))  # obs is drawn black
  if (!"lo" %in% names(columns)) return(curve)
  spatstat.explore::`fvnames<-`(curve, ".s", value = c("lo", "hi"))
}

lnet_envelope <- function(x, name = last_name(x)) {
  curve <- lnet_fv(x, name)
  summary <- lnet_summary(x, name)
  if (!isTRUE(summary$simulations > 0) || is.null(curve$lo)) {
    fail("'", name, "' has no envelope; give `sim` to the tool")
  }
  facts <- list(global = !identical(summary[["envelope"]], "pointwise"), nsim = summary$simulations,
                csr = identical(summary[["null"]], "csr"),
                alternative = "two.sided", VARIANCE = FALSE)
  structure(curve, class = c("lnet_envelope", "envelope", class(curve)), einfo = facts,
            words = words_of(x, name))
}

# spatstat would describe its own kind of global envelope, which is not lnet's.
print.lnet_envelope <- function(x, ...) {
  writeLines(c(attr(x, "words"), ""))
  print(structure(x, class = setdiff(class(x), c("lnet_envelope", "envelope"))), ...)
  invisible(x)
}

summary.lnet_envelope <- function(object, ...) writeLines(attr(object, "words"))
