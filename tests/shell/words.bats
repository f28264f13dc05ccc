#!/usr/bin/env bats
# The conclusion of each statistic, on patterns planted in both directions.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"

# on_road FILE AWK: 120 events on one road 12,000 long. For i from 0 the program sets x, and may set type and day.
on_road() {
    lines_file road.csv '0 0,12000 0'
    awk "BEGIN { print \"x,y,type,date\"; for (i = 0; i < 120; i++) { type = i % 2 ? \"bus\" : \"car\"; day = i % 28; $2
        printf \"%f,0,%s,2020-01-%02d\n\", x, type, day + 1 } }" >events.csv
    lnet-build -q --crs none road.csv events.csv --time date -o "$1"
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    on_road even.json 'x = 50 + 100 * i'
    on_road clumps.json 'x = 300 + 600 * int(i / 6) + 3 * (i % 6)'
    # Couples of a car and a bus on one day; and of one type, a fortnight apart.
    on_road mixed.json 'x = 100 + 200 * int(i / 2) + 5 * (i % 2); day = int(i / 2) % 28'
    on_road apart.json 'x = 100 + 200 * int(i / 2) + 5 * (i % 2); type = int(i / 2) % 2 ? "bus" : "car"; day = (int(i / 2) + 14 * (i % 2)) % 28'
    on_road crowded.json 'x = i % 2 ? 100 * i : 6000 + i / 2'
}

# reports WORDS TOOL PATTERN [OPTIONS]
reports() { says "$1" "lnet-$2" "$BATS_FILE_TMPDIR/$3.json" --sim 99 --report "${@:4}"; }

@test "K, the pair correlation and J tell clumps from even spacing" {
    for stat in k j; do
        reports "The events are more clustered than random from" kfunc clumps --stat "$stat" --r-max 40
        reports "The events are more evenly spaced than random from" kfunc even --stat "$stat" --r-max 40
    done
    reports "There are more pairs than random events would give from 0" kfunc clumps --stat pcf --r-max 100
    [[ $output != *evenly* ]]
    reports "There are fewer pairs than random events would give" kfunc even --stat pcf --r-max 80
    reports "less clustered than the model thomas:radius=2,size=20" kfunc clumps --r-max 40 --null thomas:radius=2,size=20
}

@test "types attract or avoid each other, and are never evenly spaced" {
    local types=(--mark type --from car --to bus --r-max 40)
    for stat in cross pcf; do
        reports "Events of car have more neighbours of bus than random labelling would give" kfunc mixed --stat "$stat" "${types[@]}" --null relabel
        reports "Events of car have fewer neighbours of bus than random labelling would give" kfunc apart --stat "$stat" "${types[@]}" --null relabel
    done
    reports "more neighbours of bus than independent types would give" kfunc mixed --stat cross "${types[@]}" --null independent
    reports "their clustering alone can reject it" kfunc mixed --stat cross "${types[@]}"
    reports "A pair is of car and bus more often than random labelling" kfunc mixed --stat connect "${types[@]}"
    reports "A pair is of car and bus less often than random labelling" kfunc apart --stat connect "${types[@]}"
    reports "Events of car have more neighbours of any type" kfunc crowded --stat dot --mark type --from car --r-max 40 --null relabel
    reports "Events of bus have fewer neighbours of any type" kfunc crowded --stat dot --mark type --from bus --r-max 40 --null relabel
}

@test "the space-time K speaks of time" {
    reports "more neighbours in space and time than shuffled times would give" kfunc mixed --r-max 40 --t-max 10
    reports "fewer neighbours in space and time than shuffled times would give" kfunc apart --r-max 40 --t-max 10
    reports "clustering in space alone can reject it" kfunc clumps --r-max 40 --t-max 10 --null csr
}

@test "the Voronoi test compares the spread with its null's" {
    reports "The events are spread more unevenly than random" voronoi-csr crowded
    reports "no evidence that the events are spread more unevenly" voronoi-csr even
    lnet-sim grid --side 12 | lnet-sim thomas --n 2000 --size 10 --radius 10 -o thomas.json
    says "times as much as they do under that null" lnet-voronoi-csr thomas.json --null thomas:radius=10,size=10 --sim 99 --report
    tr '\n' ' ' <<<"$output" | sed -E 's/.*vary +([0-9.]+) .*/\1/' | holds '. > 0.6 and . < 1.6'
    lnet-sim city --edges 300 | lnet-sim uniform --n 2000 -o uniform.json
    says "The counts are farther from those expected" lnet-voronoi-csr uniform.json --null intensity:aadt --report
}

@test "no test is made against a density of the same events, and a fit is allowed for" {
    lnet-density -q "$BATS_FILE_TMPDIR/crowded.json" --bandwidth 500 -o smooth.json
    for tool in voronoi-csr clutter spacing lisna orient; do
        refuses 2 "estimated from these same events" "lnet-$tool" smooth.json --null intensity:density --sim 19
    done
    # A fitted trend leaves little of the difference between two tiles to chance.
    lnet-fit -q '~ x' "$BATS_FILE_TMPDIR/even.json" | lnet-voronoi-csr -q --tiles 2 --null intensity:fit --sweep --sim 199 |
        holds '.tables.sweep.expected[0] < 0.5'
}

@test "clutter and spacing name their null" {
    reports "more than one level of intensity go beyond what random events would give" clutter crowded
    reports "no evidence of any feature beyond what random events would give" clutter even
    reports "Events are nearer to each other than random" spacing clumps
    reports "Events are farther apart than random" spacing even
    reports "Events are farther apart than under the model thomas:radius=5" spacing even --null thomas:radius=5
}

@test "lisna finds like neighbours, not unlike ones, and says what it did not test" {
    lnet-sim grid --side 8 -o grid.json
    lnet-sim uniform grid.json --n 600 --intensity '1 + 9 * (x < 250)' -o west.json
    says "Neighbours are more alike than random events would give" lnet-lisna west.json --sim 99 --report
    says "only an excess of events is looked for" lnet-lisna west.json --sim 19 --null junction --report
    says "No single place was tested" lnet-lisna west.json --sim 0 --null junction --report
    jq '.tables.vertices |= (.v = ([.x, .y] | transpose | map(add / 100 % 2)))' grid.json >chequered.json
    says "no evidence that neighbours are more alike than shuffled values would give: Moran's I is -1" lnet-lisna chequered.json --value v --null permutation --report
}

@test "orient names the angles that are frequent, and those that are rare" {
    lnet-sim grid --side 12 | lnet-sim directional --parents 150 --size 8 --radius 40 --angle 90 -o north.json
    says "The directions differ from what events that cluster as these do" lnet-orient north.json --sim 99 --report
    [[ $(tr '\n' ' ' <<<"$output") =~ too\ frequent\ from\ [4-8][0-9]\ to\ (9|1[0-3])[0-9],.*too\ rare\ from\ 1[3-7][0-9]\ to ]]
}
