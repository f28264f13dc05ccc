#!/usr/bin/env bats
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "export and build again gives the same network and events, in every format" {
    for format in gpkg geojson shp fgb csv; do
        echo "$format"
        lnet-export -q edges "$town" -o "edges.$format"
        lnet-export -q events "$town" -o "events.$format"
        lnet-build -q --crs EPSG:4326 "edges.$format" "events.$format" | holds '.tables as $new | $old[0].tables
            | all("from", "to", "name", "aadt"; $new.edges[.] == $old[0].tables.edges[.])
            and (.edges.length | gap($new.edges.length)) < 1e-7
            and .events.id == $new.events.id and .events.time == $new.events.time
            and (.events.x | gap($new.events.x)) < 1e-7 and (.events.y | gap($new.events.y)) < 1e-7' \
            --slurpfile old "$town"
    done
}

@test "layers are in the roads' own CRS, and GeoJSON in degrees" {
    ogr2ogr roads.gpkg "$example/roads.geojson" -t_srs EPSG:3857
    lnet-build -q roads.gpkg "$example/accidents.csv" -o city.json
    lnet-export vertices city.json -o vertices.gpkg
    says 'ID["EPSG",3857]' ogrinfo -so -al vertices.gpkg
    lnet-export events city.json --format geojson | holds '.features[0].geometry.coordinates[1] | near(45; 1e-3)'
}

@test "lixels follow the bends of a road" {
    planar bend.json '0 0,10 0,10 10' 1,0
    lnet-density -q bend.json --bandwidth 5 --lixel 7 | lnet-export -q lixels --format geojson |
        holds '.features | length == 3 and .[1].geometry.coordinates[1] == [10, 0]'
}

@test "a table with no place on the map goes to CSV only" {
    lnet-kfunc -q "$town" -o k.json
    refuses 1 "no place on the map" lnet-export kfunc k.json -o k.gpkg
    refuses 2 "does not tell the format" lnet-export events k.json -o events.doc
    [[ $(lnet-export kfunc k.json | wc -l) == 102 ]]
}

@test "a street name stays text in a spreadsheet and in a database" {
    jq '.tables.edges.name[0] = "=cmd()" | .tables.edges["a\"; DROP"] = .tables.edges.name' "$town" >odd.json
    lnet-export edges odd.json | sed -n 2p | grep -q ",'=cmd(),"
    lnet-export edges odd.json -o odd.gpkg
    lnet-build -q odd.gpkg | holds '.tables.edges["a\"; DROP"][0] == "=cmd()"'
}

@test "text stays text in GeoJSON, and a shapefile cuts what it cannot hold" {
    jq '.tables.edges.name[:4] = ["[1]", "{}", "\"Ż\"\\\n", "é" * 200]' "$town" >odd.json
    lnet-export edges odd.json --format geojson |
        holds '[.features[].properties.name] == $old[0].tables.edges.name' --slurpfile old odd.json
    says 'is cut in 1 row' lnet-export edges odd.json -o odd.shp
    lnet-build -q odd.shp | holds '.tables.edges.name[3] == "é" * 125 + "..."'
}

@test "no layer claims degrees that it does not hold" {
    planar bend.json '0 0,10 0,10 10' 1,0
    lnet-export edges bend.json -o bend.gpkg
    says 'Undefined Cartesian' ogrinfo -so -al bend.gpkg
    refuses 1 "only a CRS that has a code" lnet-export edges "$town" -o a.geojson --output-crs '+proj=tmerc +lon_0=9'
    lnet-export edges "$town" -o a.geojson --output-crs 3857
    says 'ID["EPSG",3857]' ogrinfo -so -al a.geojson
}
