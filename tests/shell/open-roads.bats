#!/usr/bin/env bats
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"

# Ten roads of 1 km, each with 100 events a year while it is open, from 2020 to 2023. Road 0 closed
# after the first year, road 1 opened for the last, and road 2 is yet to open.
changing() {
    awk 'BEGIN { print "wkt,kind,since,until" >"roads.csv"; print "x,y,date" >"events.csv"; seed = 7
        for (road = 0; road < 10; road++) {
            printf "\"LINESTRING(0 %d,1000 %d)\",%s,%s,%s\n", 500 * road, 500 * road, (road < 3 ? "changed" : "same"),
                (road == 1 ? "2023" : road == 2 ? "2024-01-01" : ""), (road == 0 ? "2020-12" : "9999-12-31") >"roads.csv"
            for (at = 0; at < 400; at++) {
                year = 2020 + at % 4; seed = (seed * 1103 + 12345) % 65537
                if (road > 2 || (road == 0 && year == 2020) || (road == 1 && year == 2023))
                    printf "%.1f,%d,%d-%s\n", int(at / 4) * 10 + 5, 500 * road, year,
                        (at == 0 ? "01-01" : at == 3 ? "12-31" : sprintf("%02d-%02d", 1 + seed % 12, 1 + seed % 23)) >"events.csv" } } }'
    lnet-build -q --crs none roads.csv events.csv --opened since --closed until -o dated.json
}
on='def on($edge; $column): .tables.lixels | [.edge, .[$column]] | transpose | map(select(.[0] == $edge)[1]);
    def mean: add / length;'

@test "densities and models count a road only while it is open" {
    changing
    holds '.tables.edges.build_open | gap([366 / 1461, 365 / 1461, 0, 1, 1, 1, 1, 1, 1, 1]) < 1e-12' dated.json
    lnet-density -q dated.json --bandwidth 50 | holds "$on"'(on(0; "density") | mean | near(0.1; 1e-3))
        and ([on(0, 1, 3; "density_open") | mean | near(0.4; 0.01)] | all) and (on(2; "density_open") | unique) == [null]'
    lnet-density -q dated.json --bandwidth 50 --exposure length | holds "$on"'on(1; "density_rate") | mean | near(0.0004; 0.01)'
    lnet-fit -q '~ kind' dated.json | holds '(.tables.coefficients.estimate[1] | fabs) < 0.005 and (.tables.edges.fit_expected[0] | near(100; 0.01))'
    lnet-fit -q '~ 1' --mark year dated.json | holds '.tables.coefficients.estimate[1:] | map(fabs) | max < 0.005'
    lnet-build -q --crs none roads.csv events.csv | lnet-fit -q '~ kind' | holds '.tables.coefficients.estimate[1] | near(6 | log; 1e-6)'
    says "--null intensity:build_open" lnet-voronoi-csr dated.json --report
    lnet-sim -q uniform dated.json --intensity build_open --n 3000 | lnet-fit -q '~ kind' | holds '(.tables.coefficients.estimate[1] | fabs) < 0.25'
    lnet-sim -q uniform dated.json -o anywhere.json
    refuses 1 "was not open at any time" lnet-fit '~ 1' anywhere.json
}

@test "a forecast is for the roads that will be open" {
    changing
    lnet-risk -q dated.json --window 100 | holds "$on"'(on(0; "risk") | max) < 1e-5 and ([on(1, 2, 3; "risk") | mean | near(0.4; 0.2)] | all)
        and (.summary.risk.forecast | near(3600; 0.05))'
    lnet-hotspots -q dated.json --window 100 --months 12 --sim 19 --summary | holds '.significant == 0'
}

@test "an event on a closed road goes to the nearest open one, or is dropped, and both are said" {
    printf '%s\n' wkt,name,since,until '"LINESTRING(0 0,100 0)",Old,,30/06/2021' '"LINESTRING(0 10,100 10)",New,2021-07-01,' \
        '"LINESTRING(0 500,100 500)",Works,2021-09,2021-03' >roads.csv
    printf '%s\n' x,y,date,street 50,1,2021-06-30,Old 50,1,2021-07-01,Old 50,500,2021-03-31,Works 50,500,2021-04-01,Works 50,500,2021-09-01,Works >events.csv
    build() { lnet-build --crs none roads.csv events.csv --snap 20 --opened since --closed until "$@"; }
    build -q --rejects rejects.csv | holds '.tables.events.edge == [0, 1, 2, 2] and .summary.build.dropped_by_reason.closed_road == 1'
    [[ $(cut -d, -f1,3 rejects.csv | tail -n 1) == closed_road,5 ]]
    says "1 event was nearest to a road that was closed" build --report
    says "1 edge closes before opening" build --report
    build -q --match street=name --summary | holds '.dropped_by_reason.closed_road == 2'
    lnet-build -q --crs none roads.csv events.csv -o plain.json
    says "dropped 2 events on a road that was closed" lnet-build plain.json --opened since --closed until --report
    refuses 1 "--opened: 'Old' in 'name' is not a date" lnet-build plain.json --opened name
}

# Two banks 100 m apart, with a bridge at each end of their 1,000 m. The western one closes after 2020.
@test "paths do not cross a bridge once it has closed" {
    printf '%s\n' wkt,until '"LINESTRING(0 0,1000 0)",' '"LINESTRING(0 100,1000 100)",' '"LINESTRING(0 0,0 100)",2020' \
        '"LINESTRING(1000 0,1000 100)",' >roads.csv
    printf '%s\n' x,y,date 50,0,2020-01-02 20,100,2020-06-01 10,0,2021-06-01 0,40,2020-12-31 20,100,2021-12-31 >events.csv
    lnet-build -q --crs none roads.csv events.csv --closed until -o bridge.json
    lnet-dist -q bridge.json --pairs | holds '.tables.distances.distance | .[:4] == [170, 40, 90, 170] and .[8:12] == [40, 2070, null, 2070]'
    lnet-spacing -q bridge.json | holds '.tables.events.spacing == [40, 0, 40, 50, 0]'
    # Ten pairs are within 100 m. Two end on the bridge, and count double, as it was open half the time. The perimeter is 2,
    # but for the event that is 10 m from what has become a dead end.
    lnet-kfunc -q bridge.json --r-max 100 --steps 1 | holds '.tables.kfunc.observed[1] | near(2150 / 20 * 6.5; 1e-12)'
    says "along the roads that were open at its date" lnet-kfunc bridge.json --report
    says "the distances of J are taken on all the roads" lnet-kfunc bridge.json --stat j --report
    says "resistances are taken on all the roads" lnet-dist bridge.json --metric resistance --report
    lnet-sim -q uniform bridge.json --n 9 -o undated.json
    says "no times, so distances are along all the roads" lnet-dist undated.json --report
    jq '.tables.events.time[3] = "2021-01-01"' bridge.json >late.json
    refuses 1 "row 3: its road was shut on 2021-01-01" lnet-dist late.json
    lnet-build -q late.json | lnet-dist -q --summary | holds '.rows == 4'
}

@test "two versions of one line are one road" {
    printf '%s\n' wkt,since,until '"LINESTRING(0 0,100 0)",2019,2020' '"LINESTRING(0 0,100 0)",2021,' >roads.csv
    printf '%s\n' x,y,date 50,0,2020-06-30 60,0,2022-07-01 >events.csv
    lnet-build -q --crs none roads.csv events.csv --opened since --closed until |
        holds '.summary.build.events == 2 and (.tables.edges | .build_opened == ["2019"] and .build_closed == [null])'
}
