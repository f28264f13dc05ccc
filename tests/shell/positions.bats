#!/usr/bin/env bats
# How lnet-build reads positions, and which column names the streets.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"

# Two streets in Leeds, on the national grid.
corner() { lines_file roads.csv '430000 433000,431000 433000' '430000 433000,430000 434000'; }

build() { lnet-build --crs EPSG:27700 roads.csv events.csv "$@"; }

@test "centres of towns lose to real positions, and one point is no position" {
    corner
    { echo x,y,site_x,site_y && for i in {1..40}; do echo "$((430100 + i % 3 * 100)),433000,$((430000 + i * 20)),433006"; done; } >events.csv
    build -q --summary | holds '.files[0].position == "site_x, site_y"'
    { echo x,y && for i in {1..40}; do echo 430100,433000; done; } >events.csv
    refuses 1 "the same point" build
    build -q --x x --y y --summary | holds '.events == 40'
}

@test "rows that lack one pair take another, unless the pairs disagree" {
    corner
    printf '%s\n' x,y,gps_x,gps_y 430100,433000,430101,433001 430200,433000,430201,433001 430300,433000,, \
        430400,433000,, ,,430501,433001 >events.csv
    says "for 1 row without them, from gps_x, gps_y" build -o out.json
    holds '.tables.events.offset == [100, 200, 300, 400, 501]' out.json
    sed -i 's/01,433001/51,433001/' events.csv
    build -q --summary | holds '.events == 4'
}

@test "the cause is named when nothing lands" {
    needs_shared
    local data=$shared/data/montreal
    refuses 1 "CRS is EPSG:3797" lnet-build "$data/network-lonlat.geojson" "$data/events.csv"
    lines_file roads.csv '-58.4 -34.6,-58.39 -34.6'
    printf '%s\n' lon,lat 58.395,34.6 58.396,34.6 >events.csv
    refuses 1 "sign of both" lnet-build --crs 4326 roads.csv events.csv
    printf '%s\n' lon,lat 582342,343600 >events.csv
    refuses 1 "(packed as DDDMMSS)) land on the roads only with the sign" lnet-build --crs 4326 roads.csv events.csv
}

@test "packed degrees give the same place as plain ones" {
    lines_file roads.csv '-58.4 -34.6,-58.39 -34.6'
    for place in -58.395,-34.6 -582342,-343600 -58234200,-34360000 -58395000,-34600000; do
        printf '%s\n' lon,lat "$place" >events.csv
        lnet-build -q --crs 4326 roads.csv events.csv | holds '.tables | .events.offset[0] / .edges.length[0] | near(0.5; 1e-6)'
    done
}

@test "only the distance along the road counts as beyond its end" {
    corner
    printf '%s\n' x,y 431019,433080 431021,433000 429950,432950 430000,434060 >events.csv
    build -q --rejects rejects.csv --summary | holds '.events == 2 and .dropped_by_reason.beyond_end == 2'
    [[ $(cut -d, -f1,3 rejects.csv | tail -n +2 | xargs) == "beyond_end,3 beyond_end,5" ]]
    build -q --keep-beyond-end --summary | holds '.events == 4'
}

@test "a shared stretch counts once, and a fork or a second carriageway does not" {
    length() { lines_file roads.csv "$@" && lnet-build -q --crs 3857 roads.csv --summary | jq .length; }
    # They share no point, and one is drawn a few centimetres off.
    length '0 0,600 0,600 300' '400 -300,400 0.05,500 -0.04,1000 0' | holds 'near(1600; 0.005)'
    length '0 0,300 0,600 0' '600 0.03,300.02 0.05,0.05 0' | holds 'near(600; 0.001)'
    length '0 0,600 0' '0 0,10 0.1,600 8' | holds 'near(1200; 0.001)'
    length '0 0,600 0' '0 1,600 1' | holds 'near(1200; 0.001)'
}

@test "street names are known by their values" {
    jq '.features[] |= (.properties = {name: "Ward \(.geometry.coordinates[0][0] * 200 | floor)",
        class: .properties.class, label: .properties.name})' "$example/roads.geojson" >roads.geojson
    lnet-build -q roads.geojson --summary | holds '.street_names == "label"'
    jq 'del(.features[].properties.label)' roads.geojson | lnet-build -q - --summary | holds '.street_names == null'
}

@test "three real places are read as they are published" {
    needs_shared
    cd "$shared/data"
    lnet-build -q cambridge/roads.geojson --summary | holds '.street_names == "Street"'
    lnet-build -q leeds/roads.gpkg --summary | holds '.street_names == null'
    lnet-build -q montana/roads.geojson montana/crashes.csv.gz --summary |
        holds '.street_names == "SIGNED_ROUTE" and .events > 52000 and .files[0].crs == "EPSG:32100"'
}
