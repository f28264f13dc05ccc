# Times one job of spatstat, and prints the CPU seconds of the call alone.
#   Rscript peers.R JOB PREFIX      PREFIX-vertices.csv, -edges.csv and -events.csv hold the data
suppressMessages(library(spatstat.linnet))
words <- commandArgs(trailingOnly = TRUE)
table_of <- function(name) read.csv(paste0(words[2], "-", name, ".csv"))
vertices <- table_of("vertices")
edges <- table_of("edges")
events <- table_of("events")

pattern <- function(edge_rows = seq_len(nrow(edges)), event_rows = seq_len(nrow(events)),
                    sparse = TRUE) {
  ends <- c(edges$from[edge_rows], edges$to[edge_rows]) + 1
  used <- sort(unique(ends))
  x <- vertices$x[used]
  y <- vertices$y[used]
  points <- spatstat.geom::ppp(x, y, range(x) + c(-1, 1), range(y) + c(-1, 1), check = FALSE)
  network <- spatstat.linnet::linnet(points, edges = matrix(match(ends, used), ncol = 2),
                                     sparse = sparse, warn = FALSE)
  on <- events$edge[event_rows] + 1
  tp <- events$offset[event_rows] / edges$length[on]
  spatstat.linnet::lpp(data.frame(seg = match(on, edge_rows), tp = tp), network)
}

cpu <- function(call) sum(system.time(call)[c("user.self", "sys.self")])

# Knet does not finish on a whole state, so it gets tiles of at most 1000 events with the roads
# within r of them. Pairs that straddle two tiles are left out, which favours it.
knet_in_tiles <- function(rows, r) {
  x <- events$x[rows]
  y <- events$y[rows]
  if (length(rows) > 1000) {
    along <- if (diff(range(x)) > diff(range(y))) x else y
    return(sum(sapply(split(rows, along > median(along)), knet_in_tiles, r)))
  }
  near <- vertices$x >= min(x) - r & vertices$x <= max(x) + r &
    vertices$y >= min(y) - r & vertices$y <= max(y) + r
  roads <- which(near[edges$from + 1] | near[edges$to + 1])
  tile <- pattern(union(roads, events$edge[rows] + 1), rows)
  cpu(spatstat.Knet::Knet(tile, r = seq(0, r, length.out = 41)))
}

# A row for each edge, which is one lixel.
counts <- data.frame(
  n = tabulate(events$edge + 1, nrow(edges)), length = edges$length,
  x = (vertices$x[edges$from + 1] + vertices$x[edges$to + 1]) / 2,
  y = (vertices$y[edges$from + 1] + vertices$y[edges$to + 1]) / 2
)

whole <- if (!words[1] %in% c("knet", "negbin", "gam")) pattern(sparse = nrow(edges) > 5000)
set.seed(1)
seeds <- if (words[1] == "tiles") runiflpp(15, domain(whole))
cat(switch(words[1],
  knet = knet_in_tiles(seq_len(nrow(events)), 1000),
  envelope = 1000 / 50 *
    cpu(envelope(whole, linearK, nsim = 49, r = seq(0, 1000, 10), verbose = FALSE)),
  tiles = cpu(lineardirichlet(seeds)),
  fit = cpu(lppm(whole ~ x + y)),
  negbin = cpu(MASS::glm.nb(n ~ x + y + offset(log(length)), counts)),
  gam = cpu(mgcv::gam(n ~ s(x, bs = "cr") + s(y, bs = "cr") + offset(log(length)), poisson, counts,
                      method = "REML")),
  neighbours = cpu(nndist(whole, k = 1:35)),
  split = cpu(densityEqualSplit(whole, 100, kernel = "epanechnikov",
                                continuous = as.logical(words[3]), verbose = FALSE)),
  heat = cpu(densityHeat(whole, as.numeric(words[3]), dx = as.numeric(words[4]),
                         finespacing = FALSE))
), "\n")
