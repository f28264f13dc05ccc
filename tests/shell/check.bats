#!/usr/bin/env bats
# lnet-build --check, and the command and the settings that it gives.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"

# follow ARGUMENTS...: saves the page, and runs its lnet-build, which must do as the plain one does.
follow() {
    lnet-build --check "$@" >page
    bash -e <(grep '^  lnet-build ' page) 2>/dev/null
    lnet-build -q "$@" | holds '.tables.events | .edge == $c[0].tables.events.edge
        and .build_severity == $c[0].tables.events.build_severity' --slurpfile c city.json
}

proposes() { grep -qF -- "$1" page || { cat page && false; }; }

@test "the command and the settings file state the plain reading, and keep the user's options" {
    awk -F, -v OFS=, "NR == 1 { \$1 = \"Crash's No\" } 1; NR % 3 == 0" "$example/accidents.csv" >'my crashes.csv'
    local files=("$example/roads.geojson" 'my crashes.csv')
    follow "${files[@]}" --where "time >= '2024' AND \"user\" <> '#'" --day-first
    proposes "--unique-by 'Crash'\''s No'"
    lnet-build --check "${files[@]}" --where "time >= '2024' AND \"user\" <> '#'" --day-first -o settings.toml >page
    proposes "--config settings.toml"
    lnet-risk -q "${files[@]}" --config settings.toml | holds '.tables.events.x == $c[0].tables.events.x
        and .summary.study.exposure == "aadt"' --slurpfile c city.json
    refuses 2 "is an input" lnet-build --check "${files[@]}" -o 'my crashes.csv'
}

@test "an id that starts again each year is not given to --unique-by" {
    awk -F, -v OFS=, 'NR > 1 { $1 = ++count[substr($2, 1, 4)] } 1; NR % 3 == 0' "$example/accidents.csv" >crashes.csv
    follow "$example/roads.geojson" crashes.csv
    holds '.summary.build.events == 988' city.json
}

@test "a pipe is checked, and files that do not build get the cause" {
    says "Kept 988 events" lnet-build --check "$example/roads.geojson" - <"$example/accidents.csv"
    cut -d, -f1,2,6 "$example/accidents.csv" >crashes.csv
    refuses 1 "--x and --y" lnet-build --check "$example/roads.geojson" crashes.csv
    refuses 1 "--attach" lnet-build --check "$example"/{roads.geojson,accidents.csv} crashes.csv
}

@test "the commands for Cambridge, Leeds and Montana are the right ones" {
    needs_shared
    follow "$shared"/data/cambridge/{roads.geojson,crashes.csv}
    proposes "--match 'Steet Name,Cross Street=Street'"
    holds '.summary.build.road_class == "MajorRoad"' city.json
    rm city.json
    follow "$shared"/data/leeds/{roads.gpkg,casualties-*.csv}
    proposes "--unique-by 'Reference Number' --snap 20"
    rm city.json
    follow "$shared"/data/montana/{roads.geojson,crashes.csv.gz}
    proposes "--match CORRIDOR=CORRIDOR --milepost REF_POINT=CORR_MP,CORR_ENDMP"
    holds '.summary.build.events > 52000' city.json
}
