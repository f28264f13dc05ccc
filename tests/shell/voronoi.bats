#!/usr/bin/env bats
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "Leon County's tiles give the published chi-squared" {
    # The lengths and counts of Demirsoy (2022), Tables 1 and 2, laid out as separate lines.
    awk 'BEGIN {
        split("46113.4 10135.48 18208.63 46408.23 63609.3 32589 16190.31 56148.9 57209.4 28667.7 114416.5 52673.3 166410 56182.2 23011.64", size)
        split("5126 42 280 373 1939 3308 336 254 9069 2301 5197 221 29528 348 1448", count)
        print "wkt" >"roads.csv"; print "x,y" >"events.csv"; print "x,y" >"seeds.csv"
        for (t = 1; t <= 15; t++) {
            printf "\"LINESTRING(0 %d,%s %d)\"\n", 1000 * t, size[t], 1000 * t >"roads.csv"
            print 500 "," 1000 * t >"seeds.csv"
            for (i = 0; i < count[t]; i++) printf "%.3f,%d\n", size[t] * (i + 0.5) / count[t], 1000 * t >"events.csv"
        } }'
    lnet-voronoi-csr -q roads.csv events.csv --seeds seeds.csv --sim 10000 | holds '(.summary["voronoi-csr"]
        | (.chi2 - 47969.96 | fabs) < 0.01 and .df == 14 and (.lambda | near(0.07585275; 1e-6)) and .p_value_chi2 == 0)
        and (.tables.tiles | .observed[12] == 29528 and (. as $t | .expected_simulated | gap($t.expected) < 3e-4))'
}

@test "tiles follow the seeds' order, islands with none make one more, and all export as lines" {
    planar net.json '0 0,100 0;0 50,30 50' 10,0 20,0 90,0 5,50
    printf '%s\n' x,y 80,0 0,0 >seeds.csv
    lnet-voronoi-csr -q net.json --seeds seeds.csv -o out.json
    holds '.tables | .tiles.length == [60, 40, 30] and .events.voronoi_tile == [1, 1, 0, 2]' out.json
    lnet-export -q tiles out.json --format geojson | holds '.features[0].geometry.coordinates == [[[40, 0], [100, 0]]]'
    says "below 5" lnet-voronoi-csr net.json --seeds seeds.csv --report
}

@test "an uneven null explains what a uniform one cannot, and the sweep gives one p-value" {
    lnet-sim uniform "$town" --intensity aadt -o traffic.json
    lnet-voronoi-csr traffic.json --sweep --sim 99 --summary | holds '.p_value == 0.01 and .p_value_sweep == 0.01'
    lnet-voronoi-csr traffic.json --sweep --sim 99 --null intensity:aadt --summary | holds '.p_value > 0.05 and .p_value_sweep > 0.05'
}

@test "the quadrat test rejects random events on a network, and says that it misleads" {
    lnet-sim tree --edges 40 --n 2000 | lnet-voronoi-csr --quadrats 6x7 --summary |
        holds '.p_value > 0.05 and .quadrats.p_value < 1e-9 and .quadrats.df == 41 and (.quadrats.note | test("misleading"))'
}

@test "two seeds on one spot, one tile, and no events are refused" {
    planar net.json '0 0,100 0' 10,0
    printf '%s\n' x,y 5,1 60,0 5,-1 >twice.csv
    refuses 1 "seeds 1 and 3" lnet-voronoi-csr net.json --seeds twice.csv
    head -n 2 twice.csv >one.csv
    refuses 1 "at least two tiles" lnet-voronoi-csr net.json --seeds one.csv
    planar none.json '0 0,100 0'
    refuses 1 "no events" lnet-voronoi-csr none.json
    refuses 2 "needs simulations" lnet-voronoi-csr "$town" --null thomas:radius=50
}
