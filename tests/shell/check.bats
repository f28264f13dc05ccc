#!/usr/bin/env bats
# lnet-build --check, and the commands that it proposes.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

# follow ARGUMENTS...: saves the page, and runs its lnet-build.
follow() {
    lnet-build --check "$@" >page
    bash -e <(grep '^  lnet-build ' page) 2>/dev/null
}

proposes() { grep -qF -- "$1 -o city.json" page || { cat page && false; }; }

@test "a table of casualties is attached, places are left out, and the user's options stay" {
    cut -d, -f1-5 "$example/accidents.csv" | sed "1s/^id/Crash's No/" >'my crashes.csv'
    cut -d, -f1,6,8 "$example/accidents.csv" | sed "1s/^id/Crash's No/; s/slight/3/; s/serious/2/; s/fatal/1/" >people.csv
    follow "$example"/{roads.geojson,schools.csv} people.csv 'my crashes.csv' --where "time >= '2023'"
    holds '.summary.build | .rows == 988 and .attached.people.matched == 988
        and .severity == {fatal: 25, serious: 152, slight: 811, damage: 0, unknown: 0}' city.json
    holds '.history[0].options.where != null' city.json
    says "is a guess" cat page
    says "schools.csv has no dates" cat page
    bash -e <(grep '^  lnet-hotspots ' page) >hotspots.json

    rm city.json
    follow "$example/roads.geojson" 'my crashes.csv' --attach who=people.csv --attach-by "Crash's No"
    proposes "--severity who_severity --severity-values 1=fatal,2=serious,3=slight"
}

@test "ids that start again each year get the date, and codes in no order get no meaning" {
    awk -F, -v OFS=, 'NR > 1 { $1 = ++count[substr($2, 1, 4)]; $6 = NR % 3 } 1' "$example/accidents.csv" >crashes.csv
    follow "$example/roads.geojson" crashes.csv
    proposes "--unique-by id,date"
    holds '.summary.build.events == 988' city.json
    says "say with --severity-values" cat page
}

@test "files that do not build get their page, the cause and no command" {
    cut -d, -f1,2,6 "$example/accidents.csv" >crashes.csv
    run -1 lnet-build --check "$example/roads.geojson" crashes.csv
    [[ $output == *"'severity' (slight"*"--x and --y"* && $output != *Run:* ]]
    refuses 2 "save it to a file" lnet-build --check "$example/roads.geojson" - <crashes.csv
}

@test "the commands for Cambridge, Leeds and Montana are the right ones" {
    needs_shared
    follow "$shared"/data/cambridge/{roads.geojson,crashes.csv}
    proposes "--unique-by 'Crash Number' --match 'Steet Name,Cross Street=Street'"
    rm city.json
    follow "$shared"/data/leeds/{roads.gpkg,casualties-*.csv}
    proposes "--unique-by 'Reference Number' --severity 'Casualty Severity' --severity-values 1=fatal,2=serious,3=slight --snap 20"
    rm city.json
    follow "$shared"/data/montana/{roads.geojson,crashes.csv.gz}
    proposes "crashes.csv.gz --match CORRIDOR=CORRIDOR --milepost REF_POINT=CORR_MP,CORR_ENDMP"
    holds '.summary.build.events > 52000' city.json
}
