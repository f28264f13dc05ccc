# Times calls on wa and chicago from R. Its arguments are wa's roads and events.
suppressMessages(library(spatstat.linnet))

# The best of some runs, with the time of the programs.
cpu <- function(job, call, runs = 3, scale = 1) {
  seconds <- replicate(runs, sum(system.time(call())[-3]))
  cat(sprintf("| R: %s | %.2f |\n", job, scale * min(seconds)))
}

k_function <- function(roads, events) {
  built <- lnet::lnet_build(roads, events, quiet = TRUE, threads = 1)
  lnet::lnet_table(lnet::lnet_kfunc(built, r_max = 1000, quiet = TRUE, threads = 1), "kfunc")
}

files <- commandArgs(trailingOnly = TRUE)
cpu("from paths", function() k_function(files[1], files[2]))
pattern <- unmark(spatstat.data::chicago)
cpu("chicago, from an lpp to an envelope of 999", function() {
  lnet::lnet_envelope(lnet::lnet_kfunc(pattern, r_max = 1000, sim = 999, quiet = TRUE, threads = 1))
})
cpu("the same in spatstat, from 49 simulations", runs = 1, scale = 1000 / 50, function() {
  envelope(pattern, linearK, nsim = 49, r = seq(0, 1000, 10), verbose = FALSE)
})
frames <- list(sf::st_read(files[1], quiet = TRUE), read.csv(files[2]))
cpu("from data frames", function() k_function(frames[[1]], frames[[2]]))
built <- lnet::lnet_build(files[1], files[2], quiet = TRUE)
cpu("the edges, with geometry", function() lnet::lnet_table(built, "edges"))
