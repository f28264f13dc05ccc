#!/usr/bin/env bats
# lnet-build on files as people publish them.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

places() { lnet-build -q "$@" | jq -c '.tables.events | [.edge, (.offset | map(. * 1000 | round)), .time, .id]'; }
points=(-oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -a_srs EPSG:4326)

@test "events are the same from every container" {
    cp "$example/accidents.csv" a.csv
    places "$town" a.csv >expected
    gzip -k a.csv
    zip -q a.zip a.csv
    tr , '\t' <a.csv >a.tsv
    { echo "Accidents, 2023 to 2025" && echo && sed 's/,/;/g; s/\./,/g; s/$/\r/' a.csv; } >excel.csv
    for format in xlsx ods gpkg geojson shp; do ogr2ogr "a.$format" a.csv "${points[@]}" 2>/dev/null; done
    for file in a.csv.gz a.zip a.tsv excel.csv a.xlsx a.ods a.gpkg a.geojson a.shp; do
        places "$town" "$file" | cmp - expected
    done
    for file in a.csv a.csv.gz a.xlsx a.gpkg; do places "$town" - <"$file" | cmp - expected; done
}

@test "roads are the same from every format and CRS, in ground metres" {
    local length
    length=$(jq .summary.build.length "$town")
    ogr2ogr r.gpkg "$example/roads.geojson" -t_srs EPSG:3857
    ogr2ogr r.shp "$example/roads.geojson" -t_srs EPSG:32629
    ogr2ogr r.fgb "$example/roads.geojson" -t_srs '+proj=tmerc +lon_0=-12 +datum=WGS84 +units=us-ft'
    ogr2ogr r.gml "$example/roads.geojson"
    zip -q r.zip r.shp r.shx r.dbf r.prj
    for file in r.gpkg r.shp r.fgb r.gml r.zip; do
        lnet-build -q "$file" "$example/accidents.csv" --summary |
            holds ".events == 988 and .components == 1 and (.length | near($length; 1e-3))"
    done
}

@test "a file of several layers asks which" {
    ogr2ogr r.gpkg "$example/roads.geojson" -nln all_roads
    ogr2ogr r.gpkg "$example/roads.geojson" -nln main -update -where "class = 'arterial'"
    refuses 1 "all_roads, main; choose one with --roads-layer" lnet-build r.gpkg
    lnet-build -q r.gpkg --roads-layer main --summary | holds '.edges == 22'
    lnet-build -q r.gpkg --roads-layer all_roads --roads-where "aadt > 9000" --summary | holds '.edges == 22'
}

@test "OpenStreetMap gives its roads, with their directions, and not its paths" {
    cat >town.osm <<'END'
<?xml version="1.0"?>
<osm version="0.6">
<node id="1" lat="45" lon="-12"/><node id="2" lat="45" lon="-11.999"/>
<node id="3" lat="45" lon="-11.998"/><node id="4" lat="45.001" lon="-11.999"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/><tag k="name" v="A"/></way>
<way id="2"><nd ref="2"/><nd ref="4"/><tag k="highway" v="residential"/><tag k="oneway" v="-1"/></way>
<way id="3"><nd ref="3"/><nd ref="4"/><tag k="highway" v="footway"/></way>
</osm>
END
    lnet-build -q town.osm --oneway oneway |
        holds '.tables.edges | .name == ["A", "A", null] and .build_direction == ["both", "both", "backward"]'
}

@test "every row is accounted for, and a later file replaces an earlier one" {
    lines_file roads.csv '0 0,1000 0'
    printf '%s\n' id,x,y,hurt 007,10,1,1 008,20,1,1 008,21,1,1 ,30,1,1 ,30,1,1 009,,,1 010,40,900,1 011,50,1,0 012,1,2,3,4 >old.csv
    printf '%s\n' ID,X,Y,Hurt 007,15,1,2 12345678901234567890,60,1,1 >new.csv
    lnet-build -q --crs none roads.csv old.csv new.csv --where 'hurt > 0' --unique-by id --rejects rejects.csv |
        holds '.tables.events.id == ["008", null, null, "007", "12345678901234567890"]
            and .tables.events.offset == [20, 30, 30, 15, 60] and (.summary.build
            | [.rows, .events, .filtered, .merged, .dropped, .identical_rows] == [11, 5, 1, 2, 3, 1])'
    [[ $(cut -d, -f1-4 rejects.csv | tail -n +2 | xargs) == "no_position,old.csv,7,009 too_far,old.csv,8,010 malformed,old.csv,10,012" ]]
    refuses 1 "more than --max-dropped" lnet-build --crs none roads.csv old.csv --max-dropped 0.1
}

@test "a column named like one of ours keeps its values under src_" {
    printf '%s\n' wkt,length '"LINESTRING(0 0,10 0)",99' >roads.csv
    printf '%s\n' x,y,edge 1,0,kerb >events.csv
    lnet-build -q --crs none roads.csv events.csv | holds '.tables | .edges.length == [10]
        and .edges.src_length == [99] and .events.edge == [0] and .events.src_edge == ["kerb"]'
}

@test "events move onto a junction only from within --vertex-snap, and a wrong datum is suspected" {
    lines_file roads.csv '500000 0,500100 0,500200 0' '500100 0,500100 100'
    printf '%s\n' x,y 500099.95,0 500099.5,0 >near.csv
    lnet-build -q --crs EPSG:32629 roads.csv near.csv | holds '.tables.events.offset == [100, 99.5]'
    printf '%s\n' x,y 500010,-25 500030,-26 >off.csv
    says "wrong datum" lnet-build --crs EPSG:32629 roads.csv off.csv --report
}

@test "rasters and polygons are sampled at edges and events" {
    lines_file roads.csv '1000 1005,1020 1005'
    printf '%s\n' x,y 1002,1005 1018,1005 >events.csv
    printf '%s\n' 'ncols 2' 'nrows 1' 'xllcorner 1000' 'yllcorner 1000' 'cellsize 10' '1 3' >height.asc
    printf '%s\n' wkt,zone '"POLYGON((990 990,1015 990,1015 1010,990 1010,990 990))",old town' >zones.csv
    lnet-build -q --crs none roads.csv events.csv --covariate height=height.asc --covariate zone=zones.csv |
        holds '.tables | .events.height == [1, 3] and (.edges.height[0] | near(2; 0.06))
            and .events.zone == ["old town", null] and .edges.zone == ["old town"]'
}

@test "a point on a border belongs to the east or north, and one in a hole to nothing" {
    lines_file roads.csv '1000 1010,1010 1010,1030 1010'
    printf '%s\n' x,y 1005,1010 1010,1010 1022,1010 >events.csv
    printf '%s\n' wkt,zone '"POLYGON((990 990,1010 990,1010 1010,990 1010,990 990))",south' \
        '"POLYGON((990 1010,1010 1010,1010 1020,990 1020,990 1010))",north' \
        '"POLYGON((1010 990,1040 990,1040 1020,1010 1020,1010 990),(1020 1000,1025 1000,1022 1015,1020 1000))",east' >zones.csv
    lnet-build -q --crs none roads.csv events.csv --covariate zone=zones.csv |
        holds '.tables.events.zone == ["north", "east", null]'
}

@test "a wrong checksum is refused, and a zipped file keeps its name in any locale" {
    cp "$example/accidents.csv" Šířka.csv
    cp Šířka.csv other.csv
    zip -q0 a.zip Šířka.csv other.csv
    LC_ALL=C lnet-build -q "$town" a.zip --events-layer Šířka.csv | holds '.tables.events.x | length > 0'
    printf '#' | dd of=a.zip bs=1 seek=500 conv=notrunc status=none
    refuses 1 "damaged" lnet-build "$town" a.zip --events-layer Šířka.csv
    { gzip <other.csv | head -c -8 && printf 12345678; } >a.gz
    refuses 1 "damaged" lnet-build "$town" a.gz
}

@test "a file that is cut off is refused, in every format" {
    for format in shp gpkg fgb geojson gml; do ogr2ogr "r.$format" "$example/roads.geojson"; done
    zip -q r.zip r.geojson
    gzip -k r.geojson
    for file in r.shp r.shx r.dbf r.gpkg r.fgb r.geojson r.gml r.zip r.geojson.gz; do
        cp "$file" whole
        for share in 30 70 97; do
            echo "$file at $share%"
            head -c $(($(wc -c <whole) * share / 100)) whole >"$file"
            case $file in
            r.shx | r.dbf) refuses 1 r.shp lnet-build r.shp ;;
            *) refuses 1 "$file" lnet-build "$file" ;;
            esac
        done
        mv whole "$file"
    done
}

@test "a data file leads to no other file, and a URL is only a missing file" {
    cp "$example/roads.geojson" private.geojson
    echo '<OGRVRTDataSource><OGRVRTLayer name="simulated town"><SrcDataSource>private.geojson</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>' >roads.vrt
    refuses 1 "not followed" lnet-build roads.vrt
    { printf '<!-- %05000d -->' 0 && cat roads.vrt; } >padded.xml
    refuses 1 "padded.xml" lnet-build padded.xml
    refuses 1 "No such file" lnet-build "/vsicurl/file://$PWD/private.geojson"
    jq --arg grid "$PWD/private.geojson" '.crs = "+proj=utm +zone=29 +nadgrids=" + $grid' "$town" >grid.json
    refuses 1 "not followed" lnet-build grid.json "$example/accidents.csv"
}

@test "input past a limit is refused" {
    head -c 150M /dev/zero | gzip >bomb.gz
    refuses 1 "times its size" lnet-build "$town" bomb.gz
    gzip <"$example/accidents.csv" | gzip | gzip | gzip >deep.gz
    refuses 1 "packed more than 3" lnet-build "$town" deep.gz
    { printf '{"type":"FeatureCollection","features":' && printf '[%.0s' {1..200}; } >deep.geojson
    refuses 1 "nested more than 100" lnet-build deep.geojson
    printf 'lon,lat\n1,2\0\n' >zero.csv
    refuses 1 "zero bytes" lnet-build "$town" zero.csv
    echo '<!DOCTYPE html><p>Not found' >download.csv
    refuses 1 "web page" lnet-build "$town" download.csv
}

@test "a filter with no file of events picks among the document's" {
    lnet-build -q "$example"/{roads.geojson,accidents.csv} -o built.json
    lnet-build -q built.json --where "severity = 'fatal'" |
        holds '.tables.events.id == ($all[0].tables.events | [.id, .severity] | transpose | map(select(.[1] == "fatal")[0]))
            and .summary.build.events > 0' --slurpfile all built.json
}

@test "a condition on a document's own events sees every merged row and every item of a list" {
    lines_file roads.csv '0 0,1000 0'
    printf '%s\n' id,x,y,role a,10,1,driver a,10,1,cyclist b,500,1,driver >people.csv
    lnet-build -q --crs none roads.csv people.csv --unique-by id | lnet-build -q - --where "role = 'cyclist'" |
        holds '.tables.events.id == ["a"]'
    jq -n '{type: "FeatureCollection", features: [[10, ["bus", "car"]], [20, ["car", "van"]], [30, ["tram"]]] |
        map({type: "Feature", properties: {units: .[1]}, geometry: {type: "Point", coordinates: [.[0], 0]}})}' >lists.geojson
    lnet-build -q --crs none --events-crs none roads.csv lists.geojson | lnet-build -q - --where "units = 'car'" |
        lnet-build -q - --where "units = 'van'" | holds '.tables.events.offset == [20]'
}
