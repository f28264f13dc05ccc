#!/usr/bin/env bats
# The monthly watch, and the example's job around it.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

# accidents SEED COUNT FIRST_MONTH MONTHS [X]: on one long road, or at X; months count from January 2020.
accidents() {
    awk -v seed="$1" -v count="$2" -v first="$3" -v months="$4" -v x="${5:-}" 'function draw() { return (seed = seed * 16807 % 2147483647) / 2147483647 }
        BEGIN { for (draw(); count-- > 0;) { month = first + int(draw() * months)
            printf "%.1f,0,%d-%02d-%02d\n", x == "" ? 20000 * draw() : x, 2020 + int(month / 12), 1 + month % 12, 1 + int(28 * draw()) } }'
}

# search OUTPUT [OPTION...]: the sites of the rows on standard input.
search() {
    { echo x,y,date && cat; } >rows.csv
    lines_file road.csv '0 0,20000 0'
    lnet-build -q --crs none road.csv rows.csv | lnet-hotspots -q --sim 19 --window 100 --junction-radius 20 "${@:2}" -o "$1"
}

@test "a burst raises an alert however late it is reported; a back-fill or a move raises none" {
    accidents 11 720 12 36 >known
    accidents 22 20 48 1 >month
    search before.json <known
    for when in 48 47 38; do
        accidents 33 7 "$when" 1 5050 | cat known month - | search after.json --previous before.json
        holds '.tables.changes | (.since | length == 1 and .[0] >= 7) and (.x[0] - 5050 | fabs) < 100' after.json
    done
    quiet() { search after.json --previous before.json && holds '.summary.hotspots | .new + .rising == 0' after.json; }
    { accidents 44 240 0 12 && accidents 55 9 0 5 5050; } | cat known month - | quiet
    accidents 66 15 12 36 5050 | cat known month - | quiet
    sed '1,9s/^[0-9.]*/5050/' <(sort -t, -k3r known) | cat - month | quiet
}

@test "the job takes any export, runs under cron, judges losses by the usual share, and mails once" {
    cp "$example"/{Makefile,roads.geojson} .
    mkdir exports
    # part PATTERN N: those rows, of which every Nth has no position.
    part() {
        grep -E "^id|,$1-" "$example/accidents.csv" |
            awk -F, -v OFS=, -v n="$2" 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i } NR > 1 && NR % n == 0 && !/new/ { $at["lon"] = $at["lat"] = "" } 1'
    }
    part '(202[34]|2025-0[1-6])' 14 | gzip >'exports/to 2025-06.csv.gz'
    echo 'From the police.' >exports/README.txt
    make -s
    cron=(env -i PATH=/usr/bin:/bin LANG=C.UTF-8 make -s)
    part '2025-(0[7-9]|1.)' 2 >'exports/to 2025-12.CSV'
    run -2 "${cron[@]}"
    [[ $output == *"more than --max-dropped 0.1"* ]]
    part '2025-(0[7-9]|1.)' 14 >'exports/to 2025-12.CSV'
    says "7th Ave & Quarry St is " "${cron[@]}"
    touch -d '+1 second' 'exports/to 2025-12.CSV'
    run -0 "${cron[@]}"
    [[ -z $output ]]
    grep -q 'Quarry St is ' work/messages
}

@test "a district that begins or ceases to report has no rising or falling sites" {
    needs_shared
    for name in joins-late:2021-02 stops-reporting:2023-06; do
        lnet-build -q "$shared/faults/gap-district-${name%:*}"/{roads.geojson,crashes.csv} -o town.json
        lnet-hotspots -q town.json --until "${name#*:}" --sim 19 -o before.json
        lnet-hotspots -q town.json --previous before.json --sim 19 --summary |
            holds '.new + .rising + .falling == 0 and any(.warnings[]; contains("no rise or fall can be told"))'
    done
}
