#!/usr/bin/env bats
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

setup_file() { build_town; }

mass='.tables.lixels | [.start, .end, .risk] | transpose | map((.[1] - .[0]) * .[2]) | add'

@test "the map covers the roads once, holds every accident, and learns the planted power of traffic" {
    lnet-risk -q "$town" --exposure aadt -o risk.json
    holds "($mass | near(988; 1e-6))"' and .summary.build.length as $length | .tables.lixels
        | ([.start, .end] | transpose | map(.[1] - .[0]) | add | near($length; 1e-12))
        and ([.risk_lower, .risk, .risk_upper] | transpose | all(0 < .[0] and .[0] < .[1] and .[1] < .[2]))' risk.json
    holds '.tables.terms | [.kind, .term, .estimate, .se] | transpose[] | select(.[0:2] == ["sections", "aadt"]) | (.[2] - 0.6 | fabs) < 2 * .[3]' risk.json
    lnet-density -q "$town" --bandwidth 50 | lnet-risk -q --focus "user = 'cyclist'" | holds "($mass) as \$mass | .summary.risk.events | near(\$mass; 1e-6)"
    says "twice the aadt" lnet-risk "$town" --exposure aadt --report
}

@test "a focus picked blindly owes no more to traffic than all accidents do" {
    jq '.tables.events.pick = [range(.tables.events.edge | length) | . % 100]' "$town" >picked.json
    for pick in 1 2; do
        lnet-risk -q picked.json --focus "pick = $pick" | holds '.tables.terms | [.stage, .term, .estimate, .se] | transpose
            | map(select(.[0:2] == ["focus", "aadt"]) | (.[2] | fabs) < 2 * .[3]) == [true, true]'
    done
}

@test "a back-test's map is that of the earlier events alone, at any thread count" {
    lnet-risk -q "$town" --backtest 2025 --threads 1 | jq -c .tables.lixels >held.json
    lnet-build -q "$example"/{roads.geojson,accidents.csv} --where "time < '2025'" | lnet-risk -q | jq -c .tables.lixels | cmp - held.json
}

@test "the back-test agrees with the independent scorer, and beats counting on Leeds" {
    needs_shared
    leeds=(lnet-build -q "$shared/data/leeds/roads.gpkg" --snap 20 --unique-by 'Reference Number')
    "${leeds[@]}" "$shared"/data/leeds/casualties-201[234].csv -o later.json
    "${leeds[@]}" "$shared"/data/leeds/casualties-*.csv | lnet-risk -q --class CLASSIFICA --backtest 2012 -o risk.json
    python3 "$shared/forecast/score.py" risk.json risk later.json >score.json
    holds '.tables.backtest as $b | all("bits", "top_1", "top_5", "top_10"; ($b[.][0] - $score[0][.] | fabs) < 2e-4)
        and $b.bits[0] > 0.86 and ($b.bits[1:] | gap([0.53, 0.51]) < 0.02)' --slurpfile score score.json risk.json
}

@test "traffic known for some roads, a wild figure and a junction's covariate are all used rightly" {
    jq '.tables.edges.aadt |= (to_entries | map(if .key % 3 == 0 then null else .value end) | .[1] = 88888888)
        | .tables.vertices.signal = (.tables.vertices.x | keys | map(. % 2))' "$town" >gaps.json
    says "row 1: 'aadt' is 88888888" lnet-risk gaps.json --exposure aadt --report
    lnet-risk -q gaps.json --exposure aadt --covariates signal | holds '.tables.terms | [.term, .estimate, .se] | transpose
        | any(.[0] == "aadt unknown") and (map(select(.[0] == "signal")) | length == 1 and (.[0][1] | fabs) < 3 * .[0][2])'
}

@test "what cannot be forecast is refused, with the cause" {
    refuses 1 "none satisfies --focus" lnet-risk -q "$town" --focus "harm > 1000"
    refuses 1 "they run from 2023-01-01 to 2025-12-31" lnet-risk -q "$town" --backtest 2030
    lnet-density -q "$town" -o smooth.json
    refuses 1 "made from these same events" lnet-risk -q smooth.json --covariates density
}

@test "one event, one road and no junction still give a map" {
    planar one.json '0 0,500 0' 100,0
    lnet-risk -q one.json | holds "$mass | near(1; 1e-6)"
    lnet-hotspots -q one.json | holds '.tables.hotspots | .observed == [1] and .p_adjusted == [1]'
}
