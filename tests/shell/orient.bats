#!/usr/bin/env bats
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "a direction that no street follows is found, by both methods" {
    lnet-sim grid --side 8 | lnet-sim immigration --n 1000 --angle 60 --radius 105 -o planted.json
    for method in "neighbour" "pairs --r-max 105" "pairs --r-max 105 --pair-weight published"; do
        # shellcheck disable=SC2086
        lnet-orient -q planted.json --method $method --summary | holds '.p_value <= 0.01 and .strength > 2 * .null_strength
            and any(.arcs[]; .direction == "more" and .from % 180 <= 65 and .to % 180 >= 55)'
    done
    says "Angles are too frequent from" lnet-orient planted.json --report
}

@test "random events are rejected about once in twenty runs" {
    lnet-sim grid --side 5 -o grid.json
    for seed in {1..100}; do
        lnet-sim uniform grid.json --n 40 --seed "$seed" | lnet-orient -q --sim 19 --seed "$seed" --summary
    done | holds 'map(select(.p_value <= 0.05)) | length >= 1 and length <= 11' --slurp
}

@test "clusters with no direction are rejected about once in twenty runs, and aligned ones always" {
    lnet-sim grid --side 6 -o grid.json
    for seed in {1..40}; do
        lnet-sim thomas grid.json --n 100 --radius 15 --seed "$seed" | lnet-orient -q --method pairs --sim 19 --seed "$seed" --summary
    done | holds 'all(.null == "clusters") and (map(select(.p_value <= 0.05)) | length) <= 6' --slurp
    lnet-sim grid --side 12 | lnet-sim directional --parents 80 --size 12 --radius 80 --angle 90 |
        lnet-orient -q --method pairs --sim 99 --summary | holds '.null == "clusters" and .p_value <= 0.02'
    lnet-sim uniform grid.json --n 100 | lnet-orient --sim 19 --summary | holds '.null == "csr"'
}

@test "clustered events get a warning under a null without clusters, and other nulls on request" {
    lnet-sim thomas "$town" --radius 10 --n 300 -o clustered.json
    for method in neighbour pairs; do
        says "--null clusters allows for that" lnet-orient clustered.json --method "$method" --null csr --sim 19 --report
    done
    lnet-orient -q clustered.json --sim 19 --compare-nulls | holds '(.summary.orient.other_nulls | length) == 2
        and (.tables.orient | all(.expected, .expected_matern, .expected_inhibition; add | near(1; 1e-6)))'
}

@test "two types are compared with each other, by relabelling" {
    lnet-sim city --edges 300 | lnet-sim clutter --intensity '0.01 * (name == "Street 3" | name == "Street 8")' \
        --feature '0.04 * (name == "Avenue 4")' -o types.json
    lnet-orient -q types.json --mark sim_feature --from 1 --to 0 |
        holds '.summary.orient | .null == "relabel" and .p_value <= 0.01 and (.peak % 180 - 90 | fabs) < 10'
}

@test "angles from one type to another point the way that was planted" {
    # Each of 40 roads runs north-east, with a van a step beyond its car.
    { echo wkt && seq 40 | awk '{ printf "\"LINESTRING(%d 0,%d 50)\"\n", 100 * $1, 100 * $1 + 50 }'; } >roads.csv
    { echo x,y,kind && seq 40 | awk '{ print 100 * $1 + 20 ",20,car\n" 100 * $1 + 23 ",23,van" }'; } >events.csv
    lnet-build -q --crs none roads.csv events.csv -o pairs.json
    cross=(lnet-orient -q pairs.json --mark kind --cross --bandwidth 10 --sim 99 --summary)
    "${cross[@]}" --from car | holds '.peak == 45 and .p_value == 1 / 100'
    "${cross[@]}" --from van | holds '.peak == 225 and .p_value == 1 / 100'
}

@test "what has no angle, and an unknown mark, are refused" {
    planar stack.json '0 0,10 0' 5,0 5,0 5,0
    refuses 1 "no angle to measure" lnet-orient stack.json
    planar none.json '0 0,10 0'
    refuses 1 "at least two events" lnet-orient none.json
    refuses 1 "the marks are: cyclist, driver, pedestrian" lnet-orient "$town" --mark user --from horse
    refuses 2 "needs --method pairs" lnet-orient "$town" --r-max 100
}

@test "--fit recovers the direction and gamma of the paper's two models" {
    covers='.fit | .direction_lower < 60 and 60 < .direction_upper and .direction_upper - .direction_lower < 45
        and .gamma_lower < $gamma and $gamma < .gamma_upper and .gamma_upper < 0.7 and .model.name == $name'
    lnet-sim grid --side 15 | lnet-sim immigration --n 3000 --radius 120 --angle 60 --gamma 0.3 |
        lnet-orient -q --fit --sim 0 --r-max 120 --summary | holds "$covers" --argjson gamma 0.3 --arg name immigration
    lnet-sim tree --edges 2000 --spacing 60 | lnet-sim directional --parents 200 --size 30 --radius 200 --angle 60 --width 18 --gamma 0.1 |
        lnet-orient -q --fit --sim 0 -o fitted.json
    jq .summary.orient fitted.json | holds "$covers" --argjson gamma 0.1 --arg name directional

    # The fitted model gives as many events, with that direction again.
    lnet-sim oriented fitted.json | lnet-orient -q --fit --sim 0 --r-max 200 -o again.json
    holds '.summary.orient.fit | .direction_lower < 60 and 60 < .direction_upper and .strength_lower > 0.1' again.json
    holds 'map(.tables.events.edge | length) | .[0] == .[1]' --slurp fitted.json again.json
    lnet-kfunc -q fitted.json --null oriented --sim 19 --summary | holds '.null == "oriented" and .p_value > 0'
    lnet-plot orient:direction fitted.json -o fit.svg
    grep -q "Fitted direction" fit.svg
}

@test "--fit takes neither a grid nor its busy avenues for a direction" {
    lnet-sim grid --side 12 | lnet-sim uniform --n 600 -o even.json
    lnet-orient -q even.json --fit --sim 0 --summary | holds '.fit | .direction == null and .strength_lower == 0 and .strength < 0.1 and .model.gamma == 1'
    says "direction is undetermined" lnet-orient even.json --fit --sim 0 --report
    # Blocks of 240 by 80, whose avenues run north.
    awk 'BEGIN { print "wkt,avenue"; line = "\"LINESTRING(%d %d,%d %d)\",%d\n"
        for (x = 0; x <= 1680; x += 240) for (y = 0; y <= 1840; y += 80) {
            if (x < 1680) printf line, x, y, x + 240, y, 0
            if (y < 1840) printf line, x, y, x, y + 80, 1 } }' >roads.csv
    lnet-build -q --crs none roads.csv | lnet-sim uniform --n 400 --intensity '1 + 3 * avenue' | lnet-orient -q --fit --sim 0 --summary |
        holds '.fit | .direction == null and (.with_busy_streets.direction - 90 | fabs) < 15'
}

@test "--fit refuses too few pairs, and its model needs a fit" {
    planar line.json '0 0,100 0' 5,0 8,0 50,0
    refuses 1 "--fit needs 30 pairs" lnet-orient line.json --fit --sim 0
    refuses 2 "from lnet-orient --fit" lnet-sim oriented "$town"
    refuses 2 "--width needs --fit" lnet-orient "$town" --width 5
    refuses 2 "takes no --mark" lnet-orient "$town" --fit --mark user --from cyclist
}

@test "a true model that was fitted to the events is seldom rejected" {
    lnet-sim tree --edges 600 --spacing 60 | lnet-sim thomas --n 700 --radius 100 --size 10 | lnet-orient -q --fit --sim 0 |
        jq -c '.summary.orient.fit.model += {angle: 175, gamma: 0.2, sizes: [10], radii: [100]}' >model.json
    for seed in {1..10}; do
        lnet-sim oriented model.json --seed "$seed" | lnet-orient -q --fit --sim 0 |
            lnet-orient -q --null oriented --sim 19 --seed "$seed" --summary
    done | holds 'length == 10 and (map(select(.p_value <= 0.05)) | length <= 2)' --slurp
    refuses 2 "takes no parameters" lnet-orient model.json --null oriented:n=5
    jq '.summary.orient.fit.model.effect = [1]' model.json >damaged.json
    refuses 1 "is damaged" lnet-orient damaged.json --null oriented
}

@test "--fit takes no path along a road that had closed" {
    awk 'BEGIN { print "wkt,until"; print "x,y,date" >"events.csv"; line = "\"LINESTRING(%d %d,%d %d)\",%s\n"; seed = 7
        for (x = 0; x < 800; x += 100) for (y = 0; y < 800; y += 100) {
            printf line, x, y, x + 100, y, ""; printf line, x, y, x, y + 100, ""; printf line, x, y, x + 100, y + 100, "2010"
            for (at = 0; at < 4; at++) {
                seed = (seed * 1103 + 12345) % 65537; along = 5 + seed % 900 / 10
                printf "%.1f,%.1f,202%d-06-01\n", x + at % 2 * along, y + (1 - at % 2) * along, at >"events.csv" } } }' >roads.csv
    grep -v ',2010$' roads.csv >open.csv
    fit() { lnet-build -q --crs none "$@" | lnet-orient -q --fit --sim 0 --r-max 250 --summary; }
    { fit open.csv events.csv; fit roads.csv events.csv --closed until; fit roads.csv events.csv; } |
        holds 'map(.fit) | .[0].pairs == .[1].pairs and .[2].pairs > .[0].pairs and (.[0].strength - .[1].strength | fabs) < 0.01' --slurp
}
