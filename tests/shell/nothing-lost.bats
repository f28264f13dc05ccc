#!/usr/bin/env bats
# No tool spoils what it, or a tool before it, was given.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "no tool of a pipe writes over what an earlier one read, from any directory" {
    mkdir in out
    cp "$example"/{roads.geojson,accidents.csv,schools.csv} "$town" in
    cp -r in kept
    local build='lnet-build -q in/roads.geojson in/accidents.csv'
    refuses 2 "earlier step" bash -c "$build | lnet-kfunc -q | lnet-export events -o in/accidents.csv"
    refuses 2 "earlier step" bash -c "$build | (cd in && lnet-export edges -o roads.geojson)"
    refuses 2 "earlier step" bash -c "$build | lnet-build - in/schools.csv --rejects in/accidents.csv"
    refuses 2 "earlier step" bash -c "lnet-kfunc -q in/town.json | lnet-kfunc --csv -o in/town.json"
    refuses 2 "earlier step" bash -c "lnet-dist -q '$town' --targets in/schools.csv | lnet-export events -o in/schools.csv"
    diff -r in kept

    # An old output is replaced, though it has the name of an input.
    $build -o out/town.json
    cd out
    for _ in 1 2; do lnet-export events town.json -o accidents.csv; done
    run -1 grep -F "$BATS_TEST_TMPDIR" town.json
}

@test "a shapefile's companions, and a folder that was read, are inputs too" {
    mkdir roads
    lnet-export -q edges "$town" -o roads/roads.shp
    cp -r roads kept
    refuses 2 "earlier step" bash -c "lnet-build -q roads/roads.shp | lnet-kfunc --csv -o roads/roads.dbf"
    refuses 2 "in a folder" bash -c "lnet-build -q roads | lnet-export edges -o roads/roads.shp"
    refuses 2 "in a folder" lnet-build roads -o roads/town.json
    diff -r roads kept
    for _ in 1 2; do lnet-build -q roads | lnet-export -q edges -o roads.shp; done
}

@test "a GeoPackage with a log of edits is not replaced, but one with an idle empty log is" {
    lnet-export events "$town" -o out.gpkg
    cp out.gpkg kept.gpkg
    echo edits >out.gpkg-wal
    refuses 1 "has it open" lnet-export edges "$town" -o out.gpkg
    cmp out.gpkg kept.gpkg
    : >out.gpkg-wal
    lnet-export edges "$town" -o out.gpkg
    run -1 cmp -s out.gpkg kept.gpkg
}

@test "a replaced file keeps its owner, group and permissions" {
    echo old >out.csv
    chown 4321:4322 out.csv 2>/dev/null || chgrp "$(id -G | awk '{print $NF}')" out.csv
    chmod 640 out.csv
    local before
    before=$(stat -c '%u %g %a' out.csv)
    lnet-export events "$town" -o out.csv
    [[ $(stat -c '%u %g %a' out.csv) == "$before" ]]
}

@test "rejects can be mended and read again" {
    lines_file roads.csv '-100 0,0 0'
    printf '%s\n' 'x;y;note' '-10,5;0,5;ok' '-20,5;900,5;=far' '-30,5;0,5;one;two' >crashes.csv
    lnet-build -q --crs none roads.csv crashes.csv --rejects rejects.csv -o town.json
    grep -qF "\"-20,5\",\"900,5\",'=far" rejects.csv
    grep -q 'one,two$' rejects.csv
    sed -i 's/900,5/0,5/' rejects.csv
    lnet-build -q town.json rejects.csv | holds '.tables.events | .x == [-20.5, -30.5] and .note == ["=far", "one"]'
}

@test "the rejects of a layer keep their points" {
    lnet-export -q events "$town" -o events.gpkg
    lnet-build -q "$example/roads.geojson" --roads-where "aadt > 5000" -o main.json
    lnet-build -q main.json events.gpkg --snap 5 --rejects rejects.csv --summary >first.json
    lnet-build -q "$town" rejects.csv --x wkt --summary |
        holds ".dropped == 0 and .events > 0 and .events == $(jq .dropped first.json)"
}

@test "characters that XML forbids spoil no picture" {
    local format title=$'a\xef\xbf\xbeb\xef\xbf\xbfc\xef\xb7\x90d\xf0\x9f\xbf\xbfe\x0bf'
    for format in svg pdf png; do lnet-plot "$town" --title "$title" -o "map.$format"; done
    python3 -c 'import xml.dom.minidom as x; x.parse("map.svg")'
    grep -qE '>a\?+b\?+c\?+d\?+e\?f<' map.svg
}

@test "ids that a spreadsheet has rounded are refused" {
    local id
    lines_file roads.csv '0 0,100 0'
    for id in 2.01801E+12 '"2,01801E+12"' 2E+12 2.02e+08; do
        printf '%s\n' x,y,id 1,0,7 "2,0,$id" >crashes.csv
        refuses 1 "in row 3, id is" lnet-build --crs none roads.csv crashes.csv --unique-by id
    done
    printf '%s\n' x,y,id 1,0,12E45 2,0,1e+05 3,0,LINE+4 >crashes.csv
    lnet-build -q --crs none roads.csv crashes.csv --unique-by id --summary | holds '.events == 3'
}

@test "an error about a file of places names no flag of lnet-build, and is short" {
    local file
    { cat "$example/schools.csv" && tail -n 1 "$example/schools.csv" | tr 1-9 0; } >one-far.csv
    printf '%s\n' a,b 1,2 >no-columns.csv
    printf '%s\n' x,y 1e7,1e7 >elsewhere.csv
    head -c 1000000 /dev/zero | tr '\0' a >one-line.csv
    for file in one-far no-columns elsewhere one-line; do
        refuses 1 "$file.csv" lnet-dist "$town" --targets "$file.csv"
        [[ $stderr != *--[a-z]* && ${#stderr} -lt 600 ]]
    done
}

@test "a place past a dead end is kept, unlike an accident" {
    printf '%s\n' wkt '"LINESTRING(500000 5000000,500500 5000000)"' >roads.csv
    printf '%s\n' x,y 500100,5000000 >crashes.csv
    printf '%s\n' x,y 500550,5000000 >school.csv
    lnet-build -q --crs EPSG:32632 roads.csv crashes.csv | lnet-dist -q --targets school.csv >out.json
}
