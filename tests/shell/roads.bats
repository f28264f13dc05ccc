#!/usr/bin/env bats
# Wrong coordinates and bridges in files of roads.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"

# spoil FILTER: the example's roads, with the filter applied to the points of feature 6.
spoil() { jq "(.features[5].geometry.coordinates) |= ($1)" "$example/roads.geojson" >roads.geojson; }

# levelled COLUMNS 'X Y,X Y;VALUES'...: planar roads with those columns.
levelled() {
    local road
    {
        echo "wkt,$1"
        for road in "${@:2}"; do echo "\"LINESTRING(${road%;*})\",${road#*;}"; done
    } >roads.csv
}

network() { lnet-build -q --crs none roads.csv --summary "$@"; }

@test "a road point that is wildly off is refused by feature" {
    for fault in '.[1] = [0, 0]' '.[0] = [0, 0]' '.[-1][1] *= -1' '.[1] |= reverse' '.[1][1] += 10' '.[0][1] *= 10'; do
        spoil "$fault"
        refuses 1 "feature 6 jumps" lnet-build roads.geojson
    done
}

@test "a wrong digit in a road point is named" {
    for fault in '.[1][0] += 0.03' '.[0][1] += 0.04' '.[-1][0] -= 0.3' '.[1][1] += 1'; do
        spoil "$fault"
        says "feature 6 jumps" lnet-build roads.geojson -o out.json
    done
    lnet-build -q "$example/roads.geojson" --summary | holds '.roads | .with_stray_points + .distant == 0'
}

@test "a distant line is named, and leaves the projection as it was" {
    jq '.features += [.features[5] | .geometry.coordinates[][1] *= -1]' "$example/roads.geojson" >roads.geojson
    says "feature $(jq '.features | length' roads.geojson), starting at" lnet-build roads.geojson -o far.json
    [[ $(jq .crs far.json) == "$(lnet-build -q "$example/roads.geojson" | jq .crs)" ]]
}

@test "overseas parts build at their true length, with or without a ferry" {
    local roads=('2 48,2.01 48' '2 48,2 48.01' '2 48.01,2.01 48.01' '2.01 48,2.01 48.01' '55 0,55.01 0')
    lines_file roads.csv "${roads[@]}"
    lnet-build -q --crs EPSG:4326 roads.csv | holds '.tables.edges.length[4] | near(1113.1949; 1e-6)'
    lines_file roads.csv "${roads[@]}" '2 48,55 0'
    lnet-build -q --crs EPSG:4326 roads.csv --summary | holds '.components == 1'
}

@test "wide and sparse networks have no strays" {
    needs_shared
    for file in montana/roads.geojson wa/network.shp.zip leeds/roads.gpkg cambridge/roads.geojson; do
        lnet-build -q "$shared/data/$file" --summary | holds '.roads | .with_stray_points + .distant == 0'
    done
}

@test "--level parts roads that pass through a point, and no others" {
    levelled layer '-9 0,0 0,9 0;' '0 -9,0 0;1' '0 0,0 9;1.0' '0 9,0 20;0'
    network --level layer | holds '.components == 2 and .junctions == 0 and .roads.bridges == 1'
    network | holds '.components == 1 and .junctions == 1'
    # Two carriageways of a bridge come down to a junction.
    levelled layer '-9 0,0 0,9 0;0' '-1 9,0 0;1' '0 0,1 9;1'
    network --level layer | holds '.components == 1 and .junctions == 1'
    # Two decks are not duplicates.
    levelled layer '0 0,5 0,9 0;1' '0 0,5 0,9 0;2'
    network --level layer | holds '.length == 18 and .edges == 2'
}

@test "--end-levels holds through --join, --node-crossings and a rebuilt document" {
    levelled a,b '-9 0,0 0;0,0' '0 0,9 0;0,0' '0 -9,0 0;0,1' '0 0,0 9;1,0' '5 0.5,5 9;1,1' '0 5,-5 5;0,0'
    local apart='.components == 3 and .junctions == 1'
    network --end-levels a,b | holds "$apart"
    network --end-levels a,b --join 1 --node-crossings | holds "$apart and .roads.gaps_closed == 0"
    lnet-build -q --crs none roads.csv --end-levels a,b -o net.json
    lnet-build -q net.json --roads-where 'a >= 0' --summary | holds "$apart"
    lnet-build -q net.json --end-levels a,b --summary | holds "$apart"
    refuses 1 "build from the file of roads" lnet-build net.json --end-levels b,a
    refuses 2 "two columns" network --end-levels a
}
