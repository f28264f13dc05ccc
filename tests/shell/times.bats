#!/usr/bin/env bats
# Times, conditions and the spellings of marks, from the file to the tools that use them.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

setup_file() { build_town; }

@test "a stray date in a saved document sets no window and no rate" {
    jq '.tables.events.time[5] = null' "$town" >clean.json
    local stray
    for stray in 2042-03-01 1900-01-01; do
        jq ".tables.events.time[5] = \"$stray\"" "$town" >spoilt.json
        lnet-hotspots --months 36 --sim 19 --csv spoilt.json 2>errors | cmp - <(lnet-hotspots -q --months 36 --sim 19 --csv clean.json)
        grep -q "$stray in row 5" errors
        lnet-density --bandwidth 100 --by year spoilt.json 2>errors | jq .history[-1].report >spoilt
        lnet-density -q --bandwidth 100 --by year clean.json | jq .history[-1].report | cmp - spoilt
        [[ $(grep -c "$stray" errors) == 1 ]]
    done
}

@test "strays are judged among all the files, and before --where" {
    lines_file roads.csv '0 0,100 0'
    { echo x,y,date && printf '5,0,2021-03-%02d\n' {1..30} && echo 5,0,2020-06-01; } >new.csv
    { echo x,y,date && printf '5,0,2020-%02d-15\n' {1..12} && echo 5,0,2042-06-01; } >old.csv
    says "1 date is far outside" lnet-build --crs none roads.csv old.csv new.csv
    [[ $output == *"2042-06-01 in row 14 of old.csv"* ]]
    lnet-build -q --crs none roads.csv old.csv new.csv --where 'time IS NOT NULL' --summary | holds '.events == 43'
}

@test "a column of clock times that goes unused is told, and can still be filtered" {
    lines_file roads.csv '0 0,100 0'
    printf '%s\n' x,y,date,time 5,0,2021-03-14,8:15 6,0,2021-03-15,19:00 >events.csv
    says "date,time" lnet-build --crs none roads.csv events.csv --time date
    lnet-build -q --crs none roads.csv events.csv --where "src_time > '18:00'" | holds '.tables.events.time == ["2021-03-15T19:00:00"]'
}

@test "spellings that differ in case or padding are one level of a mark, a class or a factor" {
    jq '.tables.events.severity[0] |= ascii_upcase | .tables.edges.class[0] |= " " + ascii_upcase' "$town" >spoilt.json
    local words
    for words in 'lnet-fit ~class' 'lnet-fit ~1 --mark severity' 'lnet-hotspots --class class --sim 19' \
        'lnet-kfunc --stat cross --mark severity --from Slight'; do
        read -ra words <<<"$words"
        "${words[@]}" --csv spoilt.json 2>errors | cmp - <("${words[@]}" -q --csv "$town")
        grep -q 'only in case or padding' errors
    done
}

@test "months and years give what days give, or a refusal" {
    jq '.tables.events |= (.time |= map(.[:7]) | del(.date, .hour))' "$town" >months.json
    jq '.tables.events |= (.time |= map(.[:4]) | del(.date, .hour))' "$town" >years.json
    local density=(lnet-density -q --bandwidth 100 --table periods)
    "${density[@]}" --by quarter months.json | cmp - <("${density[@]}" --by quarter "$town")
    "${density[@]}" --by year years.json | cmp - <("${density[@]}" --by year "$town")
    refuses 1 "needs each event's day, and there are times that give only the month" "${density[@]}" --by weekday months.json
    refuses 1 "give only the year" lnet-fit '~1' --mark month_of_year years.json
    local coarse
    for coarse in months years; do
        lnet-export events "$coarse.json" -o "$coarse.gpkg"
        lnet-export events "$coarse.json" | cut -d, -f3,4,6 >"$coarse.csv"
        lnet-build -q "$town" "$coarse.gpkg" | jq .tables.events.time | cmp - <(jq .tables.events.time "$coarse.json")
        lnet-build -q "$town" "$coarse.csv" | jq .tables.events.time | cmp - <(jq .tables.events.time "$coarse.json")
    done
    refuses 1 "use whole months" lnet-build "$town" months.csv --where "time < '2024-06-15'"
}

@test "Leeds gives hours, and Montana months, with no flag" {
    needs_shared
    cd "$shared/data"
    lnet-build -q leeds/roads.gpkg leeds/casualties-{2009,2014}.csv | holds '.tables.events
        | (.time | map(.[11:13] + .[14:16] | tonumber)) == (.["Time (24hr)"] | map(tonumber))
        and (.time | map(.[:4]) | unique) == ["2009", "2014"]'
    lnet-build -q montana/roads.geojson montana/crashes.csv.gz --where "time = '2022-12'" | holds '.tables.events
        | [.time, .CRASH_MONTH, .CRASH_YEAR] | map(unique) == [["2022-12"], ["DECEMBER"], [2022]]'
}
