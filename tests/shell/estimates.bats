#!/usr/bin/env bats
# lnet-build --estimate, and what later tools make of its columns.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"

# The town, with its traffic kept only on three streets in four. `truth` has all of it.
setup_file() {
    build_town
    jq -c '.tables.edges |= ((.name | unique) as $names | .truth = .aadt
        | .aadt = ([.name, .aadt] | transpose | map(. as [$name, $aadt] | if ($names | index($name)) % 4 > 0 then $aadt else null end)))' \
        "$town" >"$BATS_FILE_TMPDIR/gaps.json"
}
gaps=$BATS_FILE_TMPDIR/gaps.json

@test "counts stay as they are, and every estimate is marked and has an interval" {
    lnet-build -q "$gaps" --estimate aadt -o filled.json
    holds '.tables.edges.aadt == $before[0].tables.edges.aadt and .summary.build.traffic == "aadt"' --slurpfile before "$gaps" filled.json
    holds '.tables.edges | [.aadt, .aadt_filled, .aadt_filled_lower, .aadt_filled_upper, .aadt_filled_by] | transpose
        | any(.[0] == null) and all(if .[0] then .[1:] == [.[0], null, null, "count"] else 0 < .[2] and .[2] < .[1] and .[1] < .[3] and .[4] != "count" end)' filled.json
    says "With whole streets left out" lnet-build "$gaps" --estimate aadt --report
    lnet-build -q filled.json --estimate aadt --threads 1 | holds '.tables.edges == $once[0].tables.edges' --slurpfile once filled.json
}

@test "estimates recover simulated traffic, with the error that they state and intervals that hold" {
    local seed helper=$root/tests/calibrate/estimates.py
    lnet-sim -q city --edges 3000 --seed 1 -o city.json
    for seed in 1 2 3; do
        python3 "$helper" simulate city.json aadt edge 0 $seed | lnet-build -q - --estimate aadt | python3 "$helper" score /dev/stdin
    done >scores.json
    # Blocks differ by a lognormal factor of 0.3, so no method can do better than 1.22.
    holds 'all(.error > 1.22 and .error < 1.32 and .naive > 1.4 and .said > .error and (.bias | near(1; 0.06)) and (.held | near(0.8; 0.08)))' -s scores.json
}

@test "the error is that of whole streets, which their own blocks cannot give away" {
    lnet-sim -q city --edges 3000 --seed 1 | jq -c '.tables.edges |= ((.name | unique) as $names
        | .aadt = [.name | to_entries[] | . as {key: $edge, value: $name} | if $edge % 3 > 0 then null
            else 1000 * ((($names | index($name)) * 12.9898 | sin) * 43758.5453 | 2 * (. - floor) | exp) + $edge / 1000 end])' |
        lnet-build -q - --estimate aadt | holds '.summary.build.estimates.aadt | .left_out.median > 1.5 and .street_share > 0.9'
}

@test "where the median of the class is nearly exact, a few odd streets do not spoil the estimates" {
    lnet-sim -q city --edges 3000 --seed 1 | jq -c '.tables.edges |= ((.name | unique) as $names
        | .aadt = [.name[] | . as $name | ($names | index($name)) % 7 | if . == 0 then null elif . == 1 then 20000 else 1000 end])' |
        lnet-build -q - --estimate aadt | holds '(.summary.build.estimates.aadt | .kriging_weight < 0.5 and (.left_out.mean | log) < 1.1 * (.naive.mean | log))
            and (.tables.edges | [.aadt_filled, .aadt_filled_by] | transpose | map(select(.[1] != "count")[0]) | sort | .[length / 2 | floor] | near(1000; 100))'
}

@test "a class with no counts is an extrapolation" {
    lnet-sim -q city --edges 4000 --seed 1 | jq -c '.tables.edges |= (.aadt = ([.class, .aadt] | transpose | map(if .[0] == "local" then null else .[1] end)))' |
        lnet-build -q - --estimate aadt | holds '.tables.edges | [.class, .aadt_filled_by] | transpose | all((.[0] == "local") == (.[1] == "extrapolation"))'
}

@test "codes are not counts, and what cannot be estimated is refused" {
    jq -c '.tables.edges.aadt = .tables.edges.truth | .tables.edges.aadt[0:3] = [0, 99999, 1e12]' "$gaps" >codes.json
    lnet-build codes.json --estimate aadt 2>log | holds '.tables.edges | .aadt[0:3] == [0, 99999, 1e12] and (.aadt_filled_by | map(select(. != "count")) | length) == 3'
    grep -q "unknown on 3 edges" log
    jq -c '.tables.edges.aadt |= [.[0]] + (.[1:] | map(null)) | .tables.edges.aadt[0] = 500' "$gaps" >few.json
    refuses 1 "it is known on 1 street" lnet-build few.json --estimate aadt
    refuses 1 "class" lnet-build "$gaps" --estimate class
    refuses 1 "nothing" lnet-build "$gaps" --estimate nothing
    jq -c '.tables.edges.aadt_filled = .tables.edges.truth' "$gaps" >taken.json
    refuses 1 "already has a column 'aadt_filled'" lnet-build taken.json --estimate aadt
    lnet-build -q "$gaps" --estimate aadt -o filled.json
    refuses 1 "holds estimates already" lnet-build filled.json --estimate aadt_filled
}

@test "no rate is made from an estimate" {
    lnet-build -q "$gaps" --estimate aadt -o filled.json
    lnet-count -q "$gaps" --by class --csv >counted.csv
    grep -q traffic_rate counted.csv
    lnet-count -q filled.json --by class --csv | cmp - counted.csv
    refuses 1 "holds estimates" lnet-count filled.json --by class --exposure aadt_filled
    lnet-hotspots filled.json --sim 0 --kind section -o sites.json 2>log
    grep -q "takes estimates" log
    holds '.tables as $t | [$t.hotspots_lines | [.row, .edge] | transpose | group_by(.[0])[] | select(all($t.edges.aadt[.[1]] == null))[0][0]]
        | length > 0 and all($t.hotspots.traffic[.] == null and $t.hotspots.rate[.] == null)' sites.json
}

@test "with traffic by year too, estimates change no rate, and the forecast follows the years" {
    jq -c '.tables.edges |= (.aadt_2019 = .aadt | .aadt_2021 = (.aadt | map(if . then 2 * . else . end)))' "$gaps" >years.json
    lnet-build -q years.json --estimate aadt -o filled.json
    lnet-count -q years.json --by class --csv | cmp - <(lnet-count -q filled.json --by class --csv)
    lnet-risk -q filled.json --summary | holds '.traffic_factor > 1'
}

@test "the forecast takes the estimates for traffic" {
    lnet-build -q "$gaps" --estimate aadt -o filled.json
    jq -c '.tables.edges |= (.aadt = .aadt_filled | del(.aadt_filled_by))' filled.json | lnet-risk -q -o whole.json
    lnet-risk -q filled.json | holds '.tables.lixels.risk == $whole[0].tables.lixels.risk' --slurpfile whole whole.json
}

@test "of OpenStreetMap's points, a junction covariate takes the kind that it names" {
    node() { echo "<node id='$1' lon='$2' lat='$3'>${4:+<tag k=\"$4\" v=\"$5\"/>}</node>"; }
    way() { echo "<way id='$1'>$(printf "<nd ref='%s'/>" "${@:2}")<tag k='highway' v='residential'/></way>"; }
    {
        echo "<osm version='0.6'>"
        node 1 10 50 && node 2 10.002 50 highway traffic_signals && node 3 10.004 50 highway crossing && node 4 10.006 50
        node 5 10.002 50.002 && node 6 10.004 50.002 && node 7 10.0041 50.0001 natural tree
        way 1 1 2 3 4 && way 2 2 5 && way 3 3 6
        echo "</osm>"
    } >map.osm
    lnet-build -q map.osm --junction-covariate signal=map.osm --junction-covariate crossings=map.osm |
        holds '.tables.vertices | [.x, .signal, .crossings] | transpose | sort | map(.[1:] | select(add > 0)) == [[1, 0], [0, 1]]'
    refuses 1 "crossing, traffic_signals" lnet-build map.osm --junction-covariate lamp=map.osm
}

@test "streets with no name stay apart, though they cross where the whole district has one value" {
    # Of the 77 strokes, those in the outermost districts have the values of the ring around the city, and join it.
    lnet-sim -q city --edges 3000 --seed 1 | jq -c '.tables.vertices as $v | .tables.edges |= (del(.name)
        | .aadt = [.from[] | 1000 + 10 * ($v.x[.] / 400 | floor) + 300 * ($v.y[.] / 400 | floor)])' |
        lnet-build -q - --estimate aadt | holds '.summary.build.estimates.aadt.streets > 50'
}
