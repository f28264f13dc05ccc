#!/usr/bin/env bats
# What lnet-build must know of each format, and of GDAL's way of reading it.
# shellcheck source=helpers.bash disable=SC2016,SC2154
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

points=(-oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -a_srs EPSG:4326)
street() { lines_file street.csv '530000 180000,530100 180000'; }
on_street() { street && lnet-build --crs 27700 street.csv "$@"; }

@test "where two layers or files could serve, they are named; where one could, it is read" {
    ogr2ogr r.gpkg "$example/roads.geojson" -nln roads -nlt GEOMETRY
    ogr2ogr r.gpkg "$example/accidents.csv" "${points[@]}" -nln accidents -nlt GEOMETRY -update
    lnet-build -q r.gpkg r.gpkg --summary | holds '.edges == 227 and .events == 988'
    ogr2ogr r.gpkg "$example/roads.geojson" -nln railways -update -limit 3
    refuses 1 "choose one with --roads-layer" lnet-build r.gpkg
    mkdir all
    cp "$example/accidents.csv" all
    ogr2ogr all/schools.shp "$example/accidents.csv" "${points[@]}" -limit 3 -select id
    ogr2ogr all/roads.shp "$example/roads.geojson"
    echo '{"title": "about the data"}' >all/about.json
    zip -qr all.zip all
    for container in all all.zip; do
        refuses 1 "choose one with --events-layer" lnet-build "$container" "$container"
        [[ $stderr == *accidents* && $stderr == *schools* && $stderr != *roads* ]]
        lnet-build -q "$container" "$container" --events-layer accidents --summary | holds '.events == 988'
    done
}

@test "zipped geodatabases, KMZ, zipped GeoJSON lines and GPX are read" {
    ogr2ogr -f OpenFileGDB r.gdb "$example/roads.geojson" -nln roads
    zip -qr gdb.zip r.gdb
    zip -qrj bare.zip r.gdb
    ogr2ogr -f LIBKML r.kmz "$example/roads.geojson"
    ogr2ogr -f GeoJSONSeq r.geojsonl "$example/roads.geojson"
    zip -q lines.zip r.geojsonl
    ogr2ogr r.gpx "$example/roads.geojson" -select name
    ogr2ogr a.gpx "$example/accidents.csv" "${points[@]}" -dsco GPX_USE_EXTENSIONS=YES
    for file in r.gdb gdb.zip bare.zip r.kmz lines.zip r.gpx; do
        lnet-build -q "$file" a.gpx --summary | holds '.edges == 227 and .events == 988'
    done
}

@test "geometry and attributes that end at different rows are refused" {
    ogr2ogr -f 'MapInfo File' r.mif "$example/roads.geojson"
    ogr2ogr -f 'MapInfo File' short.mif "$example/roads.geojson" -limit 100
    lnet-build -q r.mif --summary | holds '.edges == 227'
    cp r.mid short.mid
    refuses 1 "it has 100 features, but its .mid file has" lnet-build short.mif
    ogr2ogr r.shp "$example/roads.geojson"
    ogr2ogr short.shp "$example/roads.geojson" -limit 100
    mv r.dbf long && mv short.dbf r.dbf && mv long short.dbf
    refuses 1 "its .dbf file has 100 records" lnet-build r.shp
    refuses 1 "it has 100 shapes" lnet-build short.shp
}

# workbook FILE DATE1904 DAY FORMAT...: a row for each format, whose cell `when` holds the day number.
workbook() {
    local main='xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"' at=0 formats styles rows
    printf '%s\n' x,y 1,1 >seed.csv
    ogr2ogr "$1" seed.csv
    unzip -qo "$1" -d book
    rows='<row r="1">'$(printf '<c t="inlineStr"><is><t>%s</t></is></c>' x y when)'</row>'
    for format in "${@:4}"; do
        at=$((at + 1))
        formats+="<numFmt numFmtId='$((163 + at))' formatCode='$format'/>"
        styles+="<xf numFmtId='$((163 + at))'/>"
        rows+="<row r='$((at + 1))'><c><v>530010</v></c><c><v>180001</v></c><c s='$at'><v>$3</v></c></row>"
    done
    echo "<styleSheet $main><numFmts>$formats</numFmts><cellXfs><xf numFmtId='0'/>$styles</cellXfs></styleSheet>" >book/xl/styles.xml
    echo "<worksheet $main><sheetData>$rows</sheetData></worksheet>" >book/xl/worksheets/sheet1.xml
    sed -i "s|<workbookPr[^>]*>||; s|<sheets>|<workbookPr date1904='$2'/>&|" book/xl/workbook.xml
    (cd book && zip -qr "../$1" .)
}

@test "a spreadsheet's dates and hours are right in any format, and counted from either year" {
    workbook 1900.xlsx 0 45356.5 'm/d/yyyy h:mm' 'yyyy\-mm\-dd\ hh:mm' '[$-409]d/m/yy h:mm AM/PM;@'
    workbook 1904.xlsx 1 43894.5 'm/d/yyyy h:mm' 'DD.MM.YYYY HH:MM'
    for file in 1900.xlsx 1904.xlsx; do
        on_street "$file" --time when | holds '.tables.events.time | unique == ["2024-03-05T12:00:00"]'
    done
    workbook clock.xlsx 1 0.5 'h:mm' '[h]:mm:ss' '[$-F400]h:mm:ss AM/PM'
    on_street clock.xlsx | holds '.tables.events.when | unique == ["12:00:00"]'
    workbook plain.xlsx 0 0.5 '0.0" hours a day"' '[Red]0.00'
    on_street plain.xlsx | holds '.tables.events.when == [0.5, 0.5]'
    printf '%s\n' x,y,date,hour 530010,180001,2024-03-05,14:30:00 >clock.csv
    ogr2ogr clock.ods clock.csv -oo AUTODETECT_TYPE=YES
    on_street clock.ods --time date,hour | holds '.tables.events.time == ["2024-03-05T14:30:00"]'
}

@test "xls is read from a zip and from standard input, and leaves no copy behind" {
    cp "$root/tests/samples/one-event.xls" a.xls
    zip -q a.zip a.xls
    mkdir scratch
    for file in a.xls a.zip -; do
        TMPDIR=scratch on_street "$file" <a.xls | holds '.tables.events.time == ["2024-03-05T14:30:00"]'
    done
    rmdir scratch
}

# osm FILE ELEMENT...: with six nodes in a row, a thousandth of a degree apart, after the elements.
osm() {
    { echo '<osm version="0.6">' && printf '%s\n' "${@:2}" &&
        for at in 1 1 2 3 4 5 6; do echo "<node id='$at' lat='0.00$at' lon='9'/>"; done && echo '</osm>'; } >"$1"
}
way() { echo "<way id='$1'>$(printf '<nd ref="%s"/>' "${@:3}")<tag k='highway' v='primary'/>$2</way>"; }

@test "OpenStreetMap's speeds and lanes are numbers" {
    osm r.osm "$(way 1 '<tag k="maxspeed" v="50"/><tag k="lanes" v="2"/>' 1 2)" \
        "$(way 2 '<tag k="maxspeed" v="25 mph"/>' 2 3)" "$(way 3 '<tag k="maxspeed" v="walk"/>' 3 4)"
    lnet-build -q r.osm | holds '.tables.edges | .lanes == [2, null, null] and (.maxspeed[1] | near(40.2336; 1e-12))
        and [.maxspeed[0, 2]] == [50, null] and .maxspeed_tag == ["50", "25 mph", "walk"]'
}

@test "a clipped way is cut at its gap, and an unfinished reply of Overpass is refused" {
    osm r.osm "$(way 7 '' 1 2 98 99 5 6)"
    gzip -k r.osm
    for file in r.osm r.osm.gz; do
        lnet-build "$file" --summary 2>log | holds '.edges == 2 and (.length | near(2 * 110.574; 1e-4))'
        grep -q 'missing from 1 way (the first is way 7)' log
    done
    echo '<osm><way id="1"><nd ref="1" lat="0" lon="9"/><nd ref="2" lat="0.001" lon="9"/>
        <tag k="highway" v="primary"/></way></osm>' >geom.osm
    lnet-build -q geom.osm --summary | holds '.length | near(110.574; 1e-4)'
    osm late.osm "$(way 7 '' 1 2)" '<remark> runtime error: Query timed out in "print" </remark>'
    refuses 1 "Query timed out" lnet-build late.osm
    head -n -1 r.osm >cut.osm
    refuses 1 "cut off" lnet-build cut.osm
}

@test "a list is its values, also where a format holds it as text" {
    cat >r.csv <<'END'
wkt,name,osmid
"LINESTRING(0 0,9 0)","['Elm St', ""St John's, East""]","[12, 13]"
"LINESTRING(9 0,9 9)",[unnamed],14
END
    ogr2ogr r.gpkg r.csv
    for file in r.csv r.gpkg; do
        lnet-build -q --crs none "$file" | holds '.tables.edges
            | .name == ["Elm St;St John\u0027s, East", "[unnamed]"] and .osmid == ["12;13", "14"]'
    done
}

@test "features that repeat an id keep it" {
    jq -n '{type: "FeatureCollection", features: [7, 7, 0] | map({type: "Feature", id: ., properties: {},
        geometry: {type: "Point", coordinates: [530010, 180001]}})}' >a.geojson
    on_street a.geojson --literal | holds '.tables.events.id == ["7", "7", "0"]'
}

@test "features that do not name their type keep their properties" {
    for change in 'del(.type)' '.type = "feature"'; do
        jq ".features[] |= ($change)" "$example/roads.geojson" | lnet-build -q - | holds '.tables.edges.aadt[0] == 770'
    done
}

@test "an end on a true curve joins it, and one a centimetre off does not" {
    printf '%s\n' wkt '"COMPOUNDCURVE((1500 900,1500 1000),CIRCULARSTRING(1500 1000,1000 1500,500 1000))"' \
        '"LINESTRING(1400 1300,1800 1600)"' '"LINESTRING(699.994 1400.008,400 1800)"' >r.csv
    lnet-build -q --crs none r.csv --summary | holds '.edges == 4 and .components == 2'
}

@test "EWKT names the CRS, of roads and of events" {
    printf '%s\n' geom '"SRID=27700;LINESTRING(530000 180000,530100 180000)"' >r.csv
    echo "geom"$'\n'"SRID=3857;POINT($(gdaltransform -s_srs EPSG:27700 -t_srs EPSG:3857 -output_xy <<<'530040 180000'))" >a.csv
    lnet-build -q r.csv a.csv | holds '.crs == "EPSG:27700" and (.tables.events.offset[0] | near(40; 1e-3))'
    echo '"SRID=4326;LINESTRING(0 51,0 52)"' >>r.csv
    refuses 1 "two CRSs" lnet-build r.csv
}

@test "longitudes and latitudes meet roads on another datum, with a warning if no shift is known" {
    lines_file r.csv '139.7 35.6,139.701 35.6'
    { echo lon,lat && gdaltransform -s_srs EPSG:4301 -t_srs EPSG:4326 -output_xy <<<'139.7005 35.6' | tr ' ' ,; } >a.csv
    lnet-build --crs 4301 r.csv a.csv --summary 2>log | holds '.snap_max < 0.1'
    run ! grep -q 'datum shift' log
    lines_file r.csv '0 5000,100 5000'
    printf '%s\n' lon,lat 9.0001,0.0452 >a.csv
    says "knows no datum shift" lnet-build --crs '+proj=tmerc +lon_0=9 +ellps=intl' r.csv a.csv --report
}

@test "a grid that counts south and west is not mirrored" {
    { echo wkt && echo "\"LINESTRING($(printf '%s\n' '14.4 50' '14.41 50' '14.41 50.01' |
        gdaltransform -s_srs EPSG:4326 -t_srs EPSG:2065 -output_xy | paste -sd,))\""; } >r.csv
    lnet-build -q --crs 2065 r.csv | holds '.tables | (.shapes.x[0] - .vertices.x[0] | near(717; 0.01))
        and (.vertices.y[1] - .shapes.y[0] | near(1112; 0.01))'
}

@test "GDAL's warning of a misread value is passed on, and clean files draw none" {
    printf '%s\n' wkt,width '"LINESTRING(0 0,9 0)",12.5' '"LINESTRING(9 0,9 9)",12.5' >r.csv
    ogr2ogr r.shp r.csv -oo AUTODETECT_TYPE=YES -select width
    run -0 lnet-build --crs none r.shp --summary
    [[ $output != *GDAL* ]]
    LC_ALL=C sed -i 's/12\.5/12,5/g' r.dbf
    says "r.shp: GDAL warns: Value '12,5" lnet-build --crs none r.shp --summary
    [[ $output == *"and 1 more like it"* ]]
}

@test "JSON records keep their numbers as written, and their inner members" {
    echo '[{"id": 12345678901234567890, "at": {"x": 530010, "y": 180001}, "modes": ["car", "bike"], "hurt": null},
        {"id": 7, "at": {"y": 180001, "x": 530020.5}, "hurt": 2}]' >a.json
    on_street a.json | holds '.tables.events | .id == ["12345678901234567890", "7"] and .offset == [10, 20.5]
        and .modes == ["car;bike", null] and .hurt == [null, 2]'
    head -n 1 a.json >cut.json
    refuses 1 "cut off" on_street cut.json
    cat a.json a.json >twice.json
    refuses 1 "twice.json" on_street twice.json
}

@test "one page of a server's reply is refused" {
    jq '.properties.exceededTransferLimit = true' "$example/roads.geojson" >arcgis.geojson
    refuses 1 "only one page" lnet-build arcgis.geojson
    jq '.numberMatched = 5000 | .numberReturned = 1000' "$example/roads.geojson" >ogc.geojson
    refuses 1 "1000 of 5000" lnet-build ogc.geojson
    jq '.numberMatched = .numberReturned | .exceededTransferLimit = false' ogc.geojson | lnet-build -q - --summary | holds '.edges == 227'
    echo '<wfs:FeatureCollection numberMatched="5000" numberReturned="1000"/>' >wfs.gml
    refuses 1 "1000 of 5000" lnet-build wfs.gml
}

@test "--encoding reads shapefiles and tables, but not what declares itself UTF-8" {
    printf '%s\n' wkt,název '"LINESTRING(530000 180000,530100 180000)",Příčná' >r.csv
    ogr2ogr old.shp r.csv -lco ENCODING=CP1250 -select název && rm old.cpg
    ogr2ogr new.shp r.csv -lco ENCODING=UTF-8 -select název
    ogr2ogr r.geojson r.csv
    printf '%s\n' x,y,kde 530010,180001,Žižkov | iconv -f UTF-8 -t CP1250 >a.csv
    for file in old.shp new.shp r.geojson; do
        lnet-build -q --crs 27700 "$file" a.csv --encoding windows-1250 |
            holds '.tables | .edges["název"] == ["Příčná"] and .events.kde == ["Žižkov"]'
    done
    refuses 2 "not a known encoding" lnet-build r.geojson --encoding klingon
}

@test "a reply is a page if it links to another or has fewer features than its total" {
    for mark in '.links = [{href: "items?offset=227", rel: "next"}]' '.links = [{rel: "prev"}]' \
        '.totalFeatures = 300' '.numberMatched = "unknown" | .next = "wfs?startIndex=227"'; do
        jq "$mark" "$example/roads.geojson" >page.geojson
        refuses 1 "only one page" lnet-build page.geojson
    done
    jq '.numberMatched = 227 | .links = [{rel: "next"}] | .features[0].properties.rel = "next"' "$example/roads.geojson" |
        lnet-build -q - --summary | holds '.edges == 227'
    spaces=$(printf ' xmlns:n%s="urn:example"' {1..300})
    echo "<wfs:FeatureCollection $spaces numberMatched='unknown' previous='wfs?startIndex=0'/>" >last.gml
    zip -q last.zip last.gml
    for file in last.gml last.zip; do refuses 1 "a previous page" lnet-build "$file"; done
    echo '<wfs:FeatureCollection><wfs:truncatedResponse></wfs:truncatedResponse></wfs:FeatureCollection>' >cut.gml
    refuses 1 "broke off" lnet-build cut.gml
}

placemark() { echo "<Placemark>$1<Point><coordinates>10.001,50</coordinates></Point></Placemark>"; }
data() { printf '<Data name="%s"><value>%s</value></Data>' "$@"; }
# from_kml ELEMENT...: the document, with the elements as its events.
from_kml() {
    lines_file r.csv '10 50,10.01 50'
    echo "<?xml version='1.0' encoding='${encoding:-UTF-8}'?><kml xmlns='http://www.opengis.net/kml/2.2'><Document>$*</Document></kml>" |
        iconv -f UTF-8 -t "${encoding:-UTF-8}" >a.kml
    zip -q a.kmz a.kml
    lnet-build -q --crs 4326 r.csv a.kmz
}

@test "KML's data keep their names and values, and its styles are no columns" {
    from_kml '<Schema id="s"><SimpleField name="cars" type="int"/></Schema>' \
        "$(placemark "<name>A1</name><ExtendedData>$(data name Elm Visibility fog end north 'hurt people' 2 улица 007 v a V b)
            <SchemaData schemaUrl='#s'><SimpleData name='cars'>3</SimpleData></SchemaData></ExtendedData>")" |
        holds '.tables.events | del(.edge, .offset, .x, .y, .snap, .time) | map_values(.[0]) == {placemark_name: "A1", name: "Elm",
            Visibility: "fog", "end": "north", "hurt people": 2, "улица": "007", v: "a", V_2: "b", cars: 3}'
    encoding=ISO-8859-1 from_kml "$(placemark '<name><![CDATA[Straße & <Weg>]]></name>')" |
        holds '.tables.events.Name == ["Straße & <Weg>"]'
}

@test "KML's times are as fine as they are written, and a placemark has its folder's" {
    for when in 2024 2024-03 2024-03-05 2024-03-05T14:30:00; do
        stamp="<TimeStamp><when>$when</when></TimeStamp>"
        from_kml "$(placemark "$stamp")" | holds ".tables.events.time == [\"$when\"]"
    done
    from_kml "$stamp" "$(placemark)" | holds ".tables.events.time == [\"$when\"]"
}

# arcgis TYPE WKID GEOMETRY...
arcgis() {
    echo "{\"geometryType\": \"esriGeometry$1\", \"spatialReference\": {\"wkid\": $2},
        \"fields\": [{\"name\": \"width\", \"type\": \"esriFieldTypeSingle\"}], \"features\": [
        $(printf '{"attributes": {"width": 7.1}, "geometry": {%s}}\n' "${@:3}" | paste -sd,)]}"
}

@test "ArcGIS JSON may lack measures and positions, and name its CRS by Esri's code" {
    arcgis Polyline 102100 '"paths": [[[0, 0, null], [100, 0, "NaN"]]]' '"paths": [[[100, 0, 5, null], [200, 0, null, 1]]]' >r.json
    arcgis Point 102100 '"x": 50, "y": 0, "z": "NaN"' '"x": null' '"x": "NaN", "y": 22' >a.json
    lnet-build -q r.json a.json | holds '.tables.edges.width == [7.1, 7.1] and (.tables.events.offset | length == 1)
        and (.tables.events.offset[0] | near(50; 1e-3)) and .summary.build.dropped_by_reason.no_position == 2'
    arcgis Polyline 102718 '"paths": [[[990000, 200000], [991000, 200000]]]' >feet.json
    lnet-build -q feet.json --summary | holds '.length | near(304.8006; 1e-5)'
    arcgis Polyline 102100 '"curvePaths": [[[0, 0], {"c": [[9, 0], [4, 4]]}]]' >curved.json
    refuses 1 "returnTrueCurves=false" lnet-build curved.json
    jq '.transform = {originPosition: "upperLeft", scale: [2, 2]}' feet.json >cells.json
    refuses 1 "quantizationParameters" lnet-build cells.json
}

@test "OpenStreetMap's nodes are points, and only the tag highway lets footpaths in" {
    osm r.osm "$(way 1 '<tag k="name" v="B &amp; O Highway"/>' 1 2)" "$(way 2 '' 2 3)" \
        "$(way 3 '<tag k="name" v="Path"/>' 3 4 | sed s/primary/footway/)" \
        '<node id="2" lat="0.002" lon="9"><tag k="highway" v="crossing"/></node>'
    lnet-build -q r.osm r.osm | holds '.tables.events | .osm_id == ["2"] and .highway == ["crossing"]'
    lnet-build -q r.osm --covariate kind=r.osm:highway | holds '.tables.edges.kind == ["primary", "primary"]'
    lnet-build -q r.osm --roads-where "name IN ('B & O Highway', 'highway', 'Path')" |
        holds '.tables.edges.name == ["B & O Highway"]'
    lnet-build -q r.osm --roads-where "(HIGHWAY='footway')" | holds '.tables.edges.name == ["Path"]'
}

@test "a way of a .pbf file is cut at its gap too" {
    # Nodes 1 to 6 as above, 2 with signals, and way 7 through 1 2 98 99 5 6.
    cp "$root/tests/samples/clipped.osm.pbf" r.pbf
    zip -q r.zip r.pbf
    for file in r.pbf r.zip; do
        lnet-build "$file" r.pbf --summary 2>log | holds '.edges == 2 and .events == 1 and (.length | near(2 * 110.574; 1e-4))'
        grep -q 'missing from 1 way (the first is way 7)' log
    done
    head -c -9 r.pbf >cut.pbf
    refuses 1 "cut off" lnet-build cut.pbf
}

@test "a raster's alpha band of any type masks it, and ArcGIS's mark makes its values classes" {
    street
    printf '%s\n' 'ncols 4' 'nrows 1' 'xllcorner 530000' 'yllcorner 179990' 'cellsize 25' '10 10 10 0' >z.asc
    for type in Int16 Float32; do
        gdal_translate -q -ot "$type" -b 1 -b 1 -colorinterp gray,alpha z.asc z.tif
        on_street -q --covariate z=z.tif | holds '.tables.edges.z == [10]'
    done
    for mark in '<PAMRasterBand band="1"><Metadata><MDI key="RepresentationType">THEMATIC</MDI></Metadata></PAMRasterBand>' \
        '<Metadata domain="Esri"><MDI key="DataType">Thematic</MDI></Metadata>'; do
        echo "<PAMDataset>$mark</PAMDataset>" >z.asc.aux.xml
        on_street -q --covariate z=z.asc | holds '.tables.edges.z == [10]'
    done
}
