#!/usr/bin/env bats
# Several rows for one accident: --unique-by, --severity and --attach.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

on_road() {
    lines_file roads.csv '0 0,1000 0'
    lnet-build --crs none roads.csv "$@"
}

@test "rows that share a key but not a day or a place are named, within a file and between files" {
    printf '%s\n' id,date,x,y 1,2022-01-14,10,0 1,2022-01-14,10,0 2,2022-02-01,20,0 2,2022-02-01,500,0 >2022.csv
    printf '%s\n' id,date,x,y 1,2023-01-19,10,0 >2023.csv
    says "3 merged rows share the key" on_road 2022.csv 2023.csv --unique-by id --rejects rejects.csv -o town.json
    holds '.tables.events.build_rows == [2, 1] and .summary.build.merged_unlike == 3' town.json
    [[ $(grep -c '^other_day_or_place,2022.csv' rejects.csv) == 3 ]]
    on_road -q 2022.csv 2023.csv --unique-by id,date,x |
        holds '.tables.events.build_rows == [2, 1, 1, 1] and .summary.build.merged_unlike == 0'
}

@test "a key with a blank never merges, and an accident is placed by a row that has a position" {
    printf '%s\n' id,year,x,y 1,,10,0 1,,20,0 2,2020,, 2,2020,30,0 2,2020,30,0 >crashes.csv
    on_road -q crashes.csv --unique-by id,year | holds '.tables.events | .x == [10, 20, 30] and .build_rows == [1, 1, 3]'
}

@test "rounded ids are refused also when they are written out in full" {
    printf '%s\n' id,x,y 2018010000000,10,0 2018010000000,900,0 >crashes.csv
    refuses 1 "has rounded it" on_road crashes.csv --unique-by id
}

@test "the odd code that became a power of ten is refused only if accidents share it" {
    { echo id,x,y && seq -f '%g,5,0' 300 && echo 1.50E+13,10,0; } >crashes.csv
    on_road -q crashes.csv --unique-by id --summary | holds '.events == 301'
    echo 1.50E+13,900,0 >>crashes.csv
    refuses 1 "share the id '1.50E+13' in row 303" on_road crashes.csv --unique-by id
}

@test "severities are read from words and KABCO, and doubtful ones are refused" {
    local word
    printf '%s,1,0\n' K 'Fatal Injury (K)' Tué 'Suspected Serious Injury' a 'Non-fatal injury - Incapacitating' \
        'Non-Incapacitating Injury' '3 - Slight' C 'No Apparent Injury' 'Property Damage Only' O Unknown '' |
        sed '1i injury,x,y' >crashes.csv
    on_road -q crashes.csv --severity injury | holds '.tables.events.build_severity ==
        ([range(3) | "fatal"] + [range(3) | "serious"] + [range(3) | "slight"] + [range(3) | "damage"] + [null, null])'
    printf '%s,1,0\n' 'Non-fatal injury' Injury '2 - Injury crash' Blessé | sed '1i injury,x,y' >crashes.csv
    on_road -q crashes.csv --severity injury | holds '.tables.events.build_severity == [range(4) | "injury"]'
    for word in Non-fatal No 2; do
        printf '%s\n' injury,x,y Fatal,1,0 "$word,2,0" >crashes.csv
        refuses 1 "'$word' (row 3)" on_road crashes.csv --severity injury
        on_road -q crashes.csv --severity injury --severity-values "$word=slight" |
            holds '.tables.events.build_severity == ["fatal", "slight"]'
    done
    refuses 2 "is not VALUE=fatal" on_road crashes.csv --severity injury --severity-values 1=bad
}

@test "a later file corrects a severity, whatever it calls the column, and --where sees the worst" {
    printf '%s\n' id,injury,x,y 1,Fatal,1,0 2,Slight,2,0 2,Fatal,2,0 3,Slight,3,0 >old.csv
    printf '%s\n' id,grade,x,y 1,3,1,0 1,2.0,1,0 >new.csv
    local flags=(--unique-by id --severity 'injury,grade' --severity-values '2=serious,3=slight')
    on_road -q old.csv new.csv "${flags[@]}" | holds '.tables.events.build_severity == ["fatal", "slight", "serious"]'
    on_road -q old.csv "${flags[@]}" --where "build_severity = 'slight'" | holds '.tables.events.id == ["3"]'
    says "Severity: 2 fatal, 1 slight." on_road old.csv --unique-by id -o town.json
}

@test "attached rows with no partner are counted and listed on both sides" {
    printf '%s\n' id,x,y 007,1,0 8,2,0 9,3,0 >crashes.csv
    printf '%s\n' crash,age,x,y 7,40,5,0 7,9,5,0 8,30,5,0 99,50,5,0 ,60,5,0 >people.csv
    printf '%s\n' id,kind 9,bus >vehicles.csv
    on_road -q crashes.csv --attach who=people.csv --attach-by id=crash --attach car=vehicles.csv --attach-by id \
        --rejects rejects.csv -o town.json
    holds '(.tables.events | .x == [1, 2, 3] and .who_rows == [2, 1, 0] and .who_age == ["40;9", "30", null]
            and .car_kind == [null, null, "bus"])
        and .summary.build.attached.who == {rows: 5, matched: 3, rows_without_event: 2, events_without_row: 1}' town.json
    [[ $(grep 'attach who' rejects.csv | cut -d, -f1-3 | xargs) == "no_event,people.csv,5 no_event,people.csv,6 no_attached_row,crashes.csv,4" ]]
    # None of them is a dropped accident.
    on_road -q rejects.csv --summary | holds '.events == 0 and .filtered == 5'

    refuses 1 "none of its rows names an event" on_road crashes.csv --attach who=people.csv --attach-by x=age
    refuses 2 "is an input" on_road crashes.csv --attach who=people.csv --attach-by id=crash -o people.csv
}

@test "a condition holds if it holds for any attached row, in --where and in a later --focus" {
    printf '%s\n' id,date,x,y,note 1,2024-01-01,100,0,'wet;dark' 2,2024-05-01,300,0,wet 3,2024-09-01,500,0, 4,2024-12-01,700,0, >crashes.csv
    printf '%s\n' id,role,age 1,cyclist,40 2,cyclist,12 1,passenger,9 2,driver,40 3,driver, 3,'a;b',70 >people.csv
    printf '%s\n' id,kind 1,bus 1,bike 2,car 2,bike >vehicles.csv
    local flags=(-q crashes.csv --attach cas=people.csv --attach car=vehicles.csv --attach-by id) ids condition
    on_road "${flags[@]}" -o town.json
    while read -r ids condition; do
        on_road "${flags[@]}" --where "$condition" | holds ".tables.events.id | map(tonumber) == $ids"
        lnet-risk -q town.json --focus "$condition" --summary | holds ".events == ($ids | length)"
    done <<'END'
[1,2] cas_age < 16
[2] cas_role = 'cyclist' AND cas_age < 16
[1,2] ANY(cas_role = 'cyclist') AND cas_age < 16
[2] cas_role = 'cyclist' AND cas_role = 'driver'
[1,2,3] cas_role <> 'cyclist'
[3] NOT cas_role = 'cyclist'
[3,4] cas_age IS NULL
[1] cas_role = 'cyclist' AND car_kind = 'bus'
[3] cas_role IN ('a;b', 'x') AND NOT cas_role = 'a'
[2] note = 'wet'
END
    # The link to the rows survives a choice of events, and goes with them.
    jq '.tables.events |= map_values(.[1:])' town.json | lnet-risk -q --focus 'cas_age < 16' --summary | holds '.events == 1'
    lnet-build -q town.json crashes.csv | holds '.tables | has("attached_cas") | not'
}

@test "a condition on a JSON list holds if it holds for any of its values" {
    jq -n '[[["car", "bike"], "a;b"], [["bike"], "a"], [["car"], "b"]] | to_entries |
        map({id: .key, x: (100 + 200 * .key), y: 0, date: "202\(.key)-01-01", modes: .value[0], note: .value[1]})' >records.json
    jq '{type: "FeatureCollection", features: map({type: "Feature", properties: del(.x, .y),
        geometry: {type: "Point", coordinates: [.x, .y]}})}' records.json >points.geojson
    local file
    for file in records.json points.geojson; do
        on_road -q "$file" --where "modes = 'bike' AND note <> 'a'" | holds '.tables.events.offset == [100]'
        on_road -q "$file" | lnet-risk -q --focus "modes = 'bike'" --summary | holds '.events == 2'
    done
    printf '%s\n' wkt,class "\"LINESTRING (0 0,9 0)\",\"['main', 'side']\"" '"LINESTRING (9 0,9 9)",main' >merged.csv
    lnet-build -q --crs none merged.csv --roads-where "class = 'side'" --summary | holds '.edges == 1'
}

@test "a focus sees every merged row, and --where judges the newest version" {
    printf '%s\n' id,date,x,y,role,age 1,2024-01-01,100,0,driver,40 1,2024-01-01,100,0,cyclist,12 2,2024-06-01,300,0,cyclist,50 \
        2,2024-06-01,300,0,passenger,9 3,2024-12-01,500,0,cyclist,10 >old.csv
    printf '%s\n' id,date,x,y,role,age 3,2024-12-01,500,0,driver,30 >new.csv
    local count condition
    on_road -q old.csv new.csv --unique-by id -o town.json
    holds '.tables.merged | keys == ["age", "role"]' town.json
    while read -r count condition; do
        on_road -q old.csv new.csv --unique-by id --where "$condition" --summary | holds ".events == $count"
        lnet-risk -q town.json --focus "$condition" --summary | holds ".events == $count"
    done <<'END'
2 role = 'cyclist'
2 age < 16
1 role = 'cyclist' AND age < 16
END
}

@test "an attached table has its own way with numbers, and letter case makes no new value" {
    printf '%s\n' id,x,y 1,1.5,0 2,2.5,0 >crashes.csv
    printf '%s\n' 'id;kind;speed;limit' '1;bus;30,5;1,125' '1;Bus;n/a;1,125' '1;car;12;1,125' '2;car;9;50' >cars.csv
    on_road -q crashes.csv --attach car=cars.csv --attach-by id | holds '.tables.events |
        .car_kind == ["Bus;car", "car"] and .car_speed == ["12;30.5", "9"] and .car_limit == [1.125, 50]'
}

@test "in Leeds every accident has its worst casualty's severity" {
    needs_shared
    lnet-build -q "$shared"/data/leeds/{roads.gpkg,casualties-*.csv} --unique-by 'Reference Number' \
        --severity 'Casualty Severity' --severity-values 1=fatal,2=serious,3=slight --csv -o events.csv
    python3 - "$shared"/data/leeds/casualties-*.csv <<'END'
import collections, csv, sys
rank = {"Fatal": 1, "Serious": 2, "Slight": 3, "1": 1, "2": 2, "3": 3}
casualties = {}
for name in sys.argv[1:]:
    year = collections.defaultdict(list)
    for row in csv.DictReader(open(name)):
        year[row["Reference Number"]].append(rank[row["Casualty Severity"]])
    casualties.update(year)
events = list(csv.DictReader(open("events.csv")))
assert len(events) > 5000
for event in events:
    ranks = casualties[event["Reference Number"]]
    assert (rank[event["build_severity"].title()], int(event["build_rows"])) == (min(ranks), len(ranks)), event
END
}
