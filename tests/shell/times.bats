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

@test "the parts of a time are found under the headings of several countries" {
    lines_file roads.csv '0 0,100 0'
    time_of() { printf '%s\n' "x;y;$1" "5;0;$2" "6;0;$3" >events.csv && lnet-build -q --crs none roads.csv events.csv | jq -r '.tables.events.time[0]'; }
    [[ $(time_of 'UJAHR;UMONAT;USTUNDE;UWOCHENTAG' '2021;05;07;3' '2022;11;08;4') == 2021-05 ]]
    [[ $(time_of 'Dia setmana;NK Any;Mes de any;Nom mes;Dia de mes;Hora de dia' '2;2015;7;Juliol;28;12' '3;2015;10;Octubre;13;19') == 2015-07-28T12:00:00 ]]
    [[ $(time_of 'jour;mois;an;hrmn' '30;11;19;01:30' '28;11;19;15:15') == 2019-11-30T01:30:00 ]]
    [[ $(time_of 'data_inversa;horario' '2020-01-21;05:40:00' '2020-02-01;06:10:00') == 2020-01-21T05:40:00 ]]
    [[ $(time_of 'CRASH_DATE;TIME_OF_DA;HOUR_OF_DA;ARRIVAL_TM' '20080109;1819;18;1840' '20080102;9999;99;829') == 2008-01-09T18:19:00 ]]
    [[ $(time_of 'CRSH_YR;CRSH_MO;CRSH_DAY;VEH_YEAR' '2020;3;14;1999' '2020;4;2;2004') == 2020-03-14 ]]
    [[ $(time_of 'DT_ACCDN;HEURE_ACCDN' '2012/02/01;15:00:00-15:59:00' '2012/06/28;08:00:00-08:59:00') == 2012-02-01T15:00:00 ]]
    [[ $(time_of 'Дата;Время' '21.03.2020;13:05' '22.03.2020;14:05') == 2020-03-21T13:05:00 ]]
    [[ $(time_of 'Año;Mes' '2.020;3' '2.021;4') == 2020-03 ]]
    [[ $(time_of 'VEH_YEAR;DAY_OF_WEEK' '1999;3' '2004;4') == null ]]
}
