#!/usr/bin/env bats
# One study down a pipe: its flags are inherited, and its fits reused.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { lnet-build -q "$example"/{roads.geojson,accidents.csv} --severity severity -o "$town"; }

cyclists=(--exposure aadt --focus "user = 'cyclist'" --months 30)

# found DOCUMENT: what lnet-corridors adds to it.
found() { lnet-corridors -q "$@" | jq -c '[.tables.corridors, .summary.corridors, .history[-1].options]'; }

@test "later tools inherit the flags, and give what they would alone" {
    lnet-hotspots -q "$town" "${cyclists[@]}" --sim 0 --harm fatal=50 | lnet-risk -q -o study.json
    cmp <(found study.json) <(found "$town" "${cyclists[@]}" --harm fatal=50)
    cmp <(lnet-risk -q study.json --table terms) <(lnet-risk -q "$town" "${cyclists[@]}" --table terms)
    lnet-corridors -q study.json --exposure aadt --summary | holds '.warnings | all(test("study") | not)'
    lnet-build -q study.json "$example/accidents.csv" | holds '.summary.study == null and .tables.study_fits == null'
}

@test "a different flag starts another study, and says so" {
    lnet-risk -q "$town" --exposure aadt -o study.json
    says "another study, which differs in --months" lnet-corridors study.json --months 12 -o next.json
    holds '.summary.study | .exposure == "aadt" and .months == "12"' <next.json
}

@test "fits that other code stored under the same version are made anew" {
    local sample=$root/tests/samples/earlier-fits.json # a simulated city
    cmp <(found "$sample") <(jq 'del(.tables.study_fits)' "$sample" | found)
    # shellcheck disable=SC2016  # the variable is jq's
    lnet-hotspots -q "$sample" --sim 0 |
        holds '.tables.study_fits.digest | length == 5 and . - $old[0].tables.study_fits.digest == .' --slurpfile old "$sample"
}

@test "a document saved without its study gets it from the history" {
    lnet-risk -q "$town" "${cyclists[@]}" -o study.json
    cmp <(jq 'del(.summary.study, .tables.study_fits)' study.json | found) <(found study.json)
}

@test "a stored fit is never stale" {
    lnet-corridors -q "$town" --exposure aadt --class class -o study.json
    for edit in '.tables.edges.aadt |= reverse' '.tables.edges.class |= reverse' '.tables.edges.name |= reverse' '.tables.edges.length[3] += 9' \
        '.tables.events.time |= reverse' '.tables.events.build_severity |= reverse' '.tables.events[] |= .[:500] + .[501:]' \
        '.tables.study_fits.data[] |= .[8:]' '.summary.study.window = 60'; do
        jq "$edit" study.json >edited.json
        cmp <(found edited.json) <(jq 'del(.tables.study_fits)' edited.json | found)
    done
    cmp <(lnet-risk -q study.json --backtest 2025 | found) <(found study.json)
    cmp <(lnet-risk -q study.json --backtest 2025 --table backtest) <(lnet-risk -q "$town" --exposure aadt --class class --backtest 2025 --table backtest)
}

@test "an inherited focus is withheld from a report" {
    jq '.tables.events.age = [.tables.events.user[] | if . == "cyclist" then 7654321 else 1 end]' "$town" |
        lnet-risk -q --focus 'age > 7654320' | lnet-corridors -q | lnet-plot -q -o report.html
    run -1 grep -c 765432 report.html
}

@test "events after the works do not decide how lnet-effect cuts the roads" {
    awk 'BEGIN { print "wkt"; for (i = 0; i < 60; i++) printf "\"LINESTRING(%d 5000000,%d 5000000)\"\n", 5e5 + i * 330, 5e5 + i * 330 + 330 }' >roads.csv
    printf 'x,y\n505000,5000000\n' >works.csv
    for heaped in 0 1; do  # the later events lie on the lines' ends, or between them
        awk -v heaped=$heaped 'BEGIN { print "x,y,date"; for (i = 1; i < 600; i++) {
            printf "%d,5000000,2022-%02d-15\n", 5e5 + i * i * 37 % 19800, 1 + i % 12
            printf "%d,5000000,2023-%02d-15\n", 5e5 + (1 + i % 59) * 330 + (heaped ? 0 : 150), 1 + i % 12 } }' >events.csv
        lnet-build -q --crs EPSG:32633 roads.csv events.csv | lnet-effect -q --treated works.csv --date 2023-01-01 |
            jq -c '[.tables.effect_lines, .tables.study_fits.digest]' >"$heaped.json"
    done
    cmp 0.json 1.json
}

@test "a shared flag above the sections serves the tools that have it, and a section overrides it" {
    printf '%s\n' 'exposure = aadt' 'sim = 9' 'months = 12' '[hotspots]' 'months = 24' >city.toml
    lnet-build -q "$town" --config city.toml | lnet-hotspots -q --config city.toml |
        holds '.history[-1].options == {class: "class", exposure: "aadt", months: "24", sim: "9"}'
    refuses 2 "has no setting" lnet-build "$town" --config <(echo 'exposur = aadt')
}
