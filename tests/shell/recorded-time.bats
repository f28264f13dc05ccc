#!/usr/bin/env bats
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

setup_file() { lnet-build -q "$example"/{roads.geojson,accidents.csv} --severity severity -o "$town"; }

# plant KIND FROM UNTIL FACTOR AREA LOSES [COLUMN VALUE]: the town with one change in its records.
# AREA is all or west. LOSES is a condition on the events of that time and area that go missing.
plant() {
    jq -c --arg kind "$1" --arg from "$2" --arg until "$3" --argjson factor "$4" --arg area "$5" \
        --arg column "${7:-}" --arg value "${8:-}" '.tables as $t | ($t.vertices.x | add / length) as $middle
        | [$t.edges.from[] | $area == "all" or $t.vertices.x[.] < $middle] as $within
        | [range($t.events.edge | length) as $row | $t.events | map_values(.[$row]) | .row = $row
            | select($within[.edge] and .time[:10] >= $from and .time[:10] <= $until and ('"$6"') | not).row] as $kept
        | .tables.events |= map_values([.[$kept[]]])
        | .tables.unplaced = {time: [$t.events.time[([range($t.events.edge | length)] - $kept)[]]]}
        | .tables.coverage = {kind: [$kind], column: [$column], value: [$value], from: [$from], until: [$until],
            factor: [$factor], note: ["The records changed on \($from)."]}
        | .tables.coverage_edges = ([$within | paths(.)[0] | select($area != "all")] | {row: map(0), edge: .})' "$town"
}

@test "a missing year is no time without accidents, in forecasts and in before-and-after studies" {
    plant gap 2024-07-01 2025-06-30 0 all true >gap.json
    says "The records changed on 2024-07-01" lnet-risk gap.json -o risk.json
    holds '.summary.risk | (.forecast / .events) | near(1096 / 731; 1e-6)' risk.json
    says "if records are whole" lnet-risk -q risk.json --report
    lnet-risk -q --literal risk.json --summary | holds '.forecast / .events | near(1; 1e-6)'
    lnet-effect -q gap.json --treated "$example/works.csv" --date 2024-01-01 |
        holds '.tables.effect.years_after | all(near(366 / 365.25; 1e-9))'
    lnet-plot -q gap.json -o gap.html
    grep -q 'cannot be compared with the 12 before' gap.html
}

@test "a district that stops is forecast as if it had not, and is compared only with itself" {
    plant gap 2024-07-01 2025-12-31 0 west true >stops.json
    lnet-risk -q stops.json | holds '(.tables.vertices.x | add / length) as $middle | .tables as $t
        | def is_west: $t.vertices.x[$t.edges.from[.]] < $middle;
        [$t.lixels | [.edge, .start, .end, .risk] | transpose[] | select(.[0] | is_west) | (.[2] - .[1]) * .[3]] | add
        | near(([$t.events.edge[] | select(is_west)] | length) * 1096 / 547; 0.08)'
    lnet-effect -q stops.json --treated "$example/works.csv" --date 2024-09-01 |
        holds '.tables.effect.status | unique == ["not recorded after", "studied"]'
    lnet-fit -q '~ 1' stops.json --mark year | holds '.tables.coefficients.estimate[2] > -0.1'
    lnet-fit -q --literal '~ 1' stops.json --mark year | holds '.tables.coefficients.estimate[2] < -0.3'
}

@test "a kind that is no longer coded counts for its own time, and other kinds are untouched" {
    plant coding 2025-01-01 2025-12-31 0 all '.user == "cyclist"' user cyclist >coding.json
    lnet-risk -q coding.json --focus "user = 'cyclist'" --summary | holds '.forecast / .events | near(1096 / 731; 1e-6)'
    lnet-risk -q coding.json --focus "severity = 'slight'" --summary | holds '.forecast / .events | near(1; 1e-6)'
    says "no figure can be given" lnet-effect coding.json --focus "user = 'cyclist'" --treated "$example/works.csv" --date 2025-01-01 -o none.json
    holds '.summary.effect.cmf == null and (.tables.effect.status | unique == ["not recorded after"])' none.json
    lnet-plot -q none.json -o none.html
    grep -q 'leaves nothing to compare' none.html
}

@test "a forecast follows the newer grading" {
    plant grading 2025-01-01 2025-12-31 2 all false severity serious | lnet-risk -q --focus "severity = 'serious'" --summary |
        holds '.forecast / .events | near(1096 / (731 / 2 + 365); 1e-6)'
}

@test "a forecast follows the newer geocoding, and a stored fit is not taken for it" {
    lnet-risk -q "$town" -o before.json
    plant geocoding 2025-01-01 2025-12-31 null all false >new.json
    jq --slurpfile new new.json '.tables.coverage = $new[0].tables.coverage' before.json | lnet-risk -q -o after.json
    holds '(.summary.risk | [.. | objects | select(has("units")).events] | add)
        == ([.tables.events.time[] | select(. >= "2025")] | length) and (.summary.risk | .forecast / .events | near(1; 1e-6))' after.json
}

@test "the report's trend counts the rows that could not be placed" {
    plant placed 2025-01-01 2025-12-31 0.5 all '.row % 2 == 0' | lnet-plot -q -o placed.html
    local late
    late=$(grep -c '^[0-9]*,2025' "$example/accidents.csv")
    tr -d , <placed.html | grep -c "$late accidents in the last 12 whole months.* counting those that could not be placed"
}

@test "a quiet winter is not an incomplete export" {
    build_shared montreal
    lnet-risk -q montreal.json --summary | holds '.warnings // [] | any(contains("incomplete")) | not'
}

@test "a change from words to codes alters only a focus that cannot read the codes" {
    needs_shared
    lnet-build -q "$shared"/data/leeds/{roads.gpkg,casualties-*.csv} -o leeds.json
    local is_allowed_for='any(.warnings[]; contains("time in which it was recorded"))'
    lnet-risk -q leeds.json --focus pedestrian,cyclist --summary |
        holds "($is_allowed_for | not) and (.events as \$events | .forecast | near(\$events; 1e-4))"
    lnet-risk -q leeds.json --focus "\"Casualty Class\" = 'Pedestrian'" --summary |
        holds "$is_allowed_for and .forecast > 1.3 * .events"
}
