# The R package against the pipe and spatstat. shell/r.bats runs this in a copy of the example.
library(lnet)
suppressPackageStartupMessages(library(spatstat.linnet))
grDevices::pdf(NULL)

piped <- function(command) jsonlite::fromJSON(processx::run("sh", c("-c", command))$stdout)
build <- "lnet-build -q roads.geojson accidents.csv --snap 20"
town <- lnet_build("roads.geojson", "accidents.csv", snap = 20, quiet = TRUE)
line <- sf::st_linestring(cbind(c(5e5, 5e5 + 300), 5e6))
street <- sf::st_sf(length = 7L, geometry = sf::st_sfc(line, crs = 32631))
on_street <- function(frame) {
  sf::st_as_sf(cbind(frame, e = 5e5 + 10 * seq_len(nrow(frame)), n = 5e6), coords = c("e", "n"),
               crs = 32631)
}

# A chain equals the pipe.
found <- town |> lnet_kfunc(r_max = 500, sim = 19, seed = 1e5, null = "csr", quiet = TRUE)
pipe <- piped(paste(build, "| lnet-kfunc -q --r-max 500 --sim 19 --seed 100000 --null csr"))
expect_equal(as.list(lnet_table(found, "kfunc")), pipe$tables$kfunc, tolerance = 0)
expect_identical(lnet_summary(found)$p_value, pipe$summary$kfunc$p_value)
expect_identical(lnet_summary(found, "build")$events, 988L)
expect_identical(names(lnet_tables(found)), names(pipe$tables))

# Frames give what their files do.
roads <- sf::st_read("roads.geojson", quiet = TRUE)
rows <- read.csv("accidents.csv", colClasses = c(id = "character", date = "Date"))
pipe <- piped("lnet-hotspots -q roads.geojson accidents.csv")$tables$hotspots
for (events in list(rows, sf::st_as_sf(rows, coords = c("lon", "lat"), crs = 4326))) {
  sites <- lnet_table(lnet_hotspots(roads, events, quiet = TRUE), "hotspots")
  expect_identical(sites$forecast, pipe$forecast)
  expect_true(sf::st_crs(sites) == sf::st_crs(roads))
}

# Values survive the round trip.
given <- data.frame(
  id = bit64::as.integer64(c("4611686018427387905", "4611686018427387906", NA)),
  code = c("007", "NA", NA), text = c("=1+1", "a,\"b\"\nc", " \u00e9\u4e2d "),
  kind = factor(c("z", NA, "a"), c("z", "m", "a"), ordered = TRUE),
  count = c(1L, NA, 100000L), real = c(0.1 + 0.2, NA, 1e-300), long = c(2^53 - 1, 1, 2),
  flag = c(TRUE, NA, FALSE), none = NA_character_,
  date = as.Date(c("2020-01-02", "2020-03-04", NA)),
  seen = as.POSIXct(c("2020-01-02 10:11:12", NA, "2020-10-25 00:00:00"), "Europe/Paris")
)
built <- lnet_build(street, on_street(given), time = "date", quiet = TRUE)
back <- built |> lnet_dist(nearest = 1, quiet = TRUE) |> lnet_table("events")
expect_identical(sf::st_drop_geometry(back)[names(given)], given)
expect_equal(sf::st_coordinates(back), sf::st_coordinates(on_street(given)))
expect_identical(back$time, given$date)
expect_identical(lnet_table(built, "edges")$src_length, 7L)
lnet_save(built, "saved.json")
expect_identical(lnet_table(lnet_load("saved.json"), "events")$id[1], "4611686018427387905")

# Frames of any shape, and several of them.
events_of <- function(...) lnet_table(lnet_build(street, ..., quiet = TRUE), "events", FALSE)
expect_equal(events_of(as.data.frame(on_street(given)))$offset, c(10, 20, 30), tolerance = 1e-3)
years <- list(on_street(given[1, ]), on_street(given[2, ]))
expect_identical(as.list(events_of(years, time = "date")[names(given)]), as.list(given[1:2, ]))
expect_identical(lnet_summary(lnet_build(street, years, time = "date", quiet = TRUE)),
                 summary(lnet_build(street, years, time = "date", quiet = TRUE)))
wide <- on_street(given)
wide$both <- data.frame(a = 1:3, b = 1:3, c = 1:3)
expect_error(events_of(wide), "'both' holds several columns")
expect_error(events_of(ppp(0.5, 0.5)), "must be a path")

# Times of day, zones, and the hour that comes twice.
timed <- on_street(data.frame(date = as.Date("2020-01-02")))
timed$time <- structure(36060, units = "secs", class = c("hms", "difftime"))
expect_identical(format(events_of(timed)$time), "2020-01-02 10:01:00")
twice <- as.POSIXct("2020-10-25 00:30:00", "UTC") + c(0, 0.5, 3600)
back <- events_of(on_street(data.frame(date = twice)), time_zone = "Europe/Paris")
expect_identical(format(back$time, "%H:%M"), rep("02:30", 3))
attr(twice, "tzone") <- "Europe/Paris"
expect_identical(events_of(on_street(data.frame(date = twice)))$date, twice)

# The last result is not the study.
focused <- lnet_hotspots(town, focus = "user = 'driver'", sim = 19, quiet = TRUE)
expect_identical(lnet_summary(focused), lnet_summary(focused, "hotspots"))

# Formulas, vectors and frames as options.
pipe <- piped(paste(build, "| lnet-fit -q '~ log(aadt)'"))
for (fitted in list(lnet_fit(town, ~ log(aadt), quiet = TRUE),
                    lnet_fit("~ log(aadt)", town, quiet = TRUE),
                    lnet_fit(town, formula = ~ log(aadt), quiet = TRUE))) {
  expect_identical(lnet_table(fitted, "coefficients")$estimate, pipe$tables$coefficients$estimate)
}
effect_of <- function(works) lnet_effect(town, treated = works, summary = TRUE, quiet = TRUE)$cmf
expect_identical(effect_of(read.csv("works.csv")), effect_of("works.csv"))
counts <- lnet_table(lnet_count(town, by = c("year", "user"), quiet = TRUE), "counts")
expect_identical(names(counts)[1:2], c("year", "user"))
edges <- lnet_table(town, "edges")
linked <- lnet_build("roads.geojson", covariate = list(copy = list(edges, "aadt")), quiet = TRUE)
expect_equal(lnet_table(linked, "edges")$copy, edges$aadt)
shards <- lapply(c("1/2", "2/2"), function(at) lnet_kfunc(town, sim = 19, shard = at, quiet = TRUE))
expect_identical(lnet_summary(lnet_merge(shards, quiet = TRUE)),
                 lnet_summary(lnet_kfunc(town, sim = 19, quiet = TRUE)))

expect_equal(summary(lnet_kfunc(town, r_max = units::as_units(0.2, "km"), quiet = TRUE))$r_max, 200)

# Text never meets a shell.
expect_true(grepl("--$(touch made)", lnet_plot(town, title = "--$(touch made)"), fixed = TRUE))
expect_false(file.exists("made"))

# Each program is a function with its flags.
for (path in Sys.glob(file.path(dirname(Sys.which("lnet-build")), "lnet-*"))) {
  tool <- getExportedValue("lnet", chartr("-", "_", basename(path)))
  expect_equal(length(formals(tool)), nrow(piped(paste(path, "--describe"))$options) - 2)
}
expect_identical(formals(lnet_kfunc)$alpha, 0.05)
expect_stdout(print(lnet_kfunc), "r_max \\(LENGTH\\): Largest distance")

# Errors and warnings name arguments.
expect_error(lnet_kfunc(town, r_max = -1), "^lnet-kfunc: `r_max`", class = "lnet_usage_error")
expect_error(lnet_count(town, by = NA_character_), "`by` is NA")
expect_error(lnet_export(town, "edges", format = "shp"), "needs `output`")
expect_error(lnet_kfunc(town, r_ma = 1), "no argument `r_ma`")
expect_error(lnet_build(street, data.frame(a = 1)), "^lnet-build: events: .*no.* position")
expect_error(lnet_build(street, on_street(data.frame(a = Inf))), "'a' holds an infinite")
expect_warning(lnet_fit(town, ~ x), "`literal` turns", class = "lnet_warning")
expect_error(lnet_envelope(lnet_kfunc(town, quiet = TRUE)), "give `sim`")

# A notebook shows words and a picture.
expect_true(grepl("^<pre>.*base64,iVBOR", repr::repr_html(found)))
expect_identical(plot(found), found)

# An lpp comes back as it went, and has spatstat's own K.
pattern <- spatstat.data::chicago
again <- lnet_lpp(lnet_build(pattern, quiet = TRUE))
expect_equal(coords(again), coords(pattern))
expect_identical(marks(again), marks(pattern))
expect_identical(Window(again), Window(pattern))
marks(pattern) <- data.frame(kind = marks(pattern), size = seq_len(npoints(pattern)))
expect_identical(marks(lnet_lpp(lnet_build(pattern, quiet = TRUE))), marks(pattern))
set.seed(1)  # spatstat rounds where a distance nearly reaches a vertex, as some of chicago's do
pattern <- runiflpp(60, domain(pattern))
k <- lnet_kfunc(pattern, r_max = 300, steps = 30, sim = 19, coincident = "ignore", quiet = TRUE)
band <- lnet_envelope(k)
expect_equal(band$obs, linearK(pattern, r = band$r)$est, tolerance = 1e-9)
expect_identical(band$hi, lnet_table(k, "kfunc")$upper)
expect_inherits(band, "envelope")
expect_silent(plot(band, . - r ~ r))
expect_stdout(print(band), "19 simulations")
expect_stdout(summary(band), "19 simulations")
expect_identical(fvnames(band, ".")[1], "obs")
rose <- lnet_fv(lnet_orient(town, sim = 19, quiet = TRUE))
expect_true(all(rose$lo < rose$mmean & rose$mmean < rose$hi))
expect_silent(plot(lnet_fv(lnet_rho(town, "aadt", quiet = TRUE))))

# On roads that bend, events keep their places, and a map its mass.
events <- lnet_table(town, "events", FALSE, output_crs = piped(build)$crs)
pattern <- lnet_lpp(town, "user")
expect_true(nsegments(domain(pattern)) > nrow(edges))
expect_true(max(abs(coords(pattern)[c("x", "y")] - events[c("x", "y")])) < 1e-6)
expect_identical(as.character(marks(pattern)), events$user)
map <- lnet_linim(lnet_density(town, bandwidth = 100, quiet = TRUE), eps = 5)
expect_equal(integral(map), 988, tolerance = 0.01)
expect_silent(plot(map))

# Parallel edges, and a loop that comes back along itself, keep their lengths and their events.
paths <- list(c(0, 100), c(0, 100), c(0, -20, 0))
twins <- sf::st_sfc(lapply(paths, function(x) sf::st_linestring(cbind(x, 0))))
strewn <- lnet_build(twins, crs = "none", quiet = TRUE) |> lnet_sim("uniform", n = 20, quiet = TRUE)
expect_equal(volume(domain(lnet_lpp(strewn))), lnet_summary(strewn, "build")$length)
expect_equal(coords(lnet_lpp(strewn))$x, lnet_table(strewn, "events", FALSE)$x)

# A missing program says how to install it.
rscript <- file.path(R.home("bin"), "Rscript")
said <- processx::run(rscript, c("-e", "Sys.setenv(PATH = '/usr/sbin'); lnet::lnet_kfunc('a')"),
                      error_on_status = FALSE)
expect_true(grepl("not on the PATH.*tools/setup", said$stderr))

# In the C locale, text that is not ASCII stays what it is.
said <- processx::run(rscript, env = c("current", LC_ALL = "C"), c("-e", paste(
  "cafe <- rawToChar(as.raw(c(99, 97, 102, 195, 169))); rows <- read.csv('accidents.csv');",
  "rows$place <- c(cafe, 'inn'); is_cafe <- paste('place =', sQuote(cafe, FALSE));",
  "cat(summary(lnet::lnet_build('roads.geojson', rows[1:6, ], where = is_cafe))$events)"
)))
expect_identical(said$stdout, "3")

# A save that fails keeps the old file.
lnet_save(town, "kept.json")
said <- processx::run("sh", error_on_status = FALSE, c("-c", paste(
  "trap '' XFSZ; ulimit -f 50;", rscript,
  "-e 'lnet::lnet_save(lnet::lnet_load(\"kept.json\"), \"kept.json\")'"
)))
expect_true(grepl("cannot write kept.json", said$stderr))
expect_identical(lnet_load("kept.json")$bytes, town$bytes)

# An interrupt ends the program, and leaves no file.
user <- processx::process$new(rscript, stdout = "|", c("-e", "
  town <- lnet::lnet_build('roads.geojson', 'accidents.csv')
  tryCatch(lnet::lnet_kfunc(town, r_max = 3000, sim = 1e5, threads = 1), interrupt = function(why) {
    cat(length(list.files(tempdir(), 'lnet')), length(ps::ps_children(ps::ps_handle())))
  })"))
search <- c("-P", user$get_pid(), "-f", "sim=100000")
while (user$is_alive() && system2("pgrep", search, stdout = FALSE) != 0) Sys.sleep(0.05)
Sys.sleep(0.2)
user$interrupt()
expect_identical(user$read_all_output(), "0 0")
