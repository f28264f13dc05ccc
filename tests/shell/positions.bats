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

# city CRS X Y [EVENTS]: uneven streets from that corner, as roads.geojson in degrees, and rows "x;y" near them.
city() {
    awk -v x="$2" -v y="$3" 'BEGIN { print "wkt"; split("0 130 310 420 640 790 1000", at)
        for (i in at) for (j = 1; j < 7; j++)
            printf "\"LINESTRING(%d %d,%d %d)\"\n\"LINESTRING(%d %d,%d %d)\"\n", x + at[i], y + at[j], x + at[i], y + at[j + 1],
                x + at[j], y + at[i], x + at[j + 1], y + at[i] }' >grid.csv
    lnet-build -q --crs "$1" grid.csv | lnet-export edges -o roads.geojson
    awk -v x="$2" -v y="$3" -v n="${4:-40}" 'BEGIN { split("0 130 310 420 640 790 1000", at)
        for (i = 1; i <= n; i++) { along = 5 + i * 383 % 990; across = at[1 + i % 7] + i % 3 - 1
            printf "%d;%d\n", x + (i % 2 ? along : across), y + (i % 2 ? across : along) } }' >rows
}
fits() { lnet-build -q roads.geojson "$@" | holds '.tables.events.snap | length == 40 and max < 4'; }

@test "a city's own grid is found from the roads, whatever its meridian, datum and order of axes" {
    local place
    # Berlin, Paris in grads, Vienna from Ferro, Bogotá, and Barcelona in ED50.
    for place in "3068 24000 21000" "27561 600500 128000" "31283 2500 5341000" "6247 100000 102000" "23031 430000 4583000"; do
        # shellcheck disable=SC2086
        city $place
        { echo 'x;y' && cat rows; } >events.csv
        fits events.csv
    done
    { echo 'y;x' && cat rows; } >events.csv
    fits events.csv
    # A register that moved from the grid to degrees.
    lnet-build -q roads.geojson events.csv | lnet-export events -o events.geojson
    { echo 'x;y;lon;lat' && head -18 rows && jq -r '.features[18:][].geometry.coordinates | ";;\(.[0]);\(.[1])"' events.geojson; } >events.csv
    fits events.csv
}

@test "a grid that too few rows show, or --literal, is named and not used" {
    city 3068 24000 21000
    { echo 'x;y' && cat rows; } >events.csv
    refuses 1 "CRS is EPSG:3068" lnet-build --literal roads.geojson events.csv
    head -5 events.csv >few.csv
    refuses 1 "CRS is EPSG:3068" lnet-build roads.geojson few.csv
    awk 'BEGIN { print "x;y"; for (i = 1; i <= 200; i++) print 24000 + i * 383 % 997 ";" 21000 + i * i % 991 }' >scattered.csv
    refuses 1 "state it with --events-crs" lnet-build roads.geojson scattered.csv
}

@test "of two pairs the closer is taken, though the other lands more often" {
    city 25831 430000 4583000
    awk -F';' 'BEGIN { print "x;y;gps_x;gps_y" } { print 430000 + NR * 383 % 997 ";" 4583000 + NR * NR * 7 % 991 ";" (NR % 8 ? $0 : "0;0") }' rows >events.csv
    lnet-build -q --crs 25831 grid.csv events.csv --summary | holds '.files[0].position == "gps_x, gps_y" and .events == 35'
}

@test "coordinates and dates under foreign headings are found by their values" {
    city 3879 25496000 6672000
    awk -F';' 'BEGIN { print "tunnus;päivä;pohjoinen;itäinen" } { print 70000 + NR ";" 13 + NR % 9 ".03.2021;" $2 ";" $1 }' rows >grid-events.csv
    fits grid-events.csv
    lnet-build -q roads.geojson grid-events.csv | holds '.tables.events.time[0] == "2021-03-14"'
    lnet-build -q roads.geojson grid-events.csv | lnet-export events -o events.geojson
    jq -r '["番号", "緯度", "経度"], (.features[] | [.properties.tunnus, .geometry.coordinates[1, 0]]) | @csv' events.geojson >events.csv
    fits events.csv
    refuses 1 "name them with --x and --y" lnet-build --literal roads.geojson events.csv
}

@test "headings that differ in spelling are one column, and --alias joins the rest" {
    corner
    printf '%s\n' 'Número de morts;X;Y;cyclist;speed>30' '1;430100;433000;1;1' >a.csv
    printf '%s\n' 'Numero_morts,x,y,pedal_cycle,speed<30' '2,430200,433000,1,1' >b.csv
    printf '%s\n' 'Numero_morts,osten,norden,cyclist,pedal_cycle' '3,430300,433000,,1' '4,430400,433000,0,' >events.csv
    says "cyclist in b.csv" build a.csv b.csv -o out.json
    build -q a.csv b.csv --alias cyclist=pedal_cycle --alias x=osten --alias y=norden --where 'cyclist = 1' | holds '.tables.events
        | .Numero_morts == [3, 1, 2] and .x == [430300, 430100, 430200] and .["speed>30"] == [null, 1, null] and (has("pedal_cycle") | not)'
    echo 5,430500,433000,0,1 >>events.csv
    refuses 1 "they differ in row 4" build --alias cyclist=pedal_cycle
    refuses 2 "NAME=OTHER" build --alias cyclist
}

@test "Barcelona's eight files need only the encoding of one" {
    needs_shared
    cd "$shared/data/barcelona"
    # Five of the years give addresses, about 12 m to either side of the street. In the roads' own datum they are 16 m or more off.
    lnet-build -q roads.geojson.gz accidents-*.csv.gz --encoding '*2015*=windows-1252' | holds '.summary.build.files[0].crs == "EPSG:23031" and (.tables.events
        | (.time | all(length == 19)) and (.Numero_morts | all(. != null)) and ([.time, .snap] | transpose | group_by(.[0][:4])
        | all(length > 6000) and (map(map(.[1]) | sort | .[length / 2 | floor]) | length == 8 and max < 12.5 and ([.[2, 3, 7]] | max) < 6)))'
}

@test "a street's other name is no third street" {
    { echo name,wkt && printf '%s,"LINESTRING(%s)"\n' 'US Hwy 1' '430000 433000,430500 433000,431000 433000' \
        'Roosevelt Blvd' '430250 433000,430500 433000' 'N Grant Ave' '430500 433000,430500 433500' 'S Grant Ave' '430500 433000,430500 432600'; } >roads.csv
    { echo x,y && for i in {1..30}; do echo "$((430500 + i % 3)),433000"; done; } >events.csv
    build -q | lnet-hotspots -q --name name | holds '.tables.hotspots.name[0] | split(" & ") | sort == ["N Grant Ave", "Roosevelt Blvd"]'
}

@test "roads with no names take the accidents' streets, without house numbers, or else a grid reference" {
    lines_file roads.csv '430000 433000,430500 433000,431000 433000' '430500 432500,430500 433000,430500 433500'
    { echo x,y,street_name,remark && for i in {1..30}; do echo "430500,433000,$i Mill Rd / Elm St,Ann Lee hit a wall"; done &&
        for i in 1 2 3 4 6 7; do printf '%s\n' "430${i}20,433000,${i}4 Mill Rd," "430500,$((432480 + i * 100)),Elm St $i,"; done; } >events.csv
    build -q | lnet-hotspots -q | holds '.tables.hotspots | .name[.kind | index("junction")] | split(" & ") | sort == ["Elm St", "Mill Rd"]'
    cut -d, -f1,2,4 events.csv >bare.csv
    lnet-build -q --crs 27700 roads.csv bare.csv | lnet-hotspots -q | holds '.tables.hotspots.name | index("Junction at E 430500, N 433000") != null'
}

@test "a focus on a column that one year lacks says so" {
    corner
    { echo date,x,y,cyclist && for i in {10..21}; do echo "2021-03-$i,4301$i,433000,1"; done; } >events.csv
    sed 's/2021/2022/; s/cyclist/pedal_cycle/' events.csv >later.csv
    build -q later.csv -o city.json
    says "'cyclist' is null in all of 2022" lnet-hotspots city.json --focus 'cyclist = 1' --report
}

@test "short forms of streets are known in several languages" {
    local pair
    for pair in 'Rua da Prata=R. Prata' "Carrer d'Aragó=C/ Arago" 'Avinguda Diagonal=Diagonal' 'Hauptstraße=Hauptstr.' 'Massachusetts Ave=MASS AVE'; do
        printf '%s\n' name,wkt "${pair%=*},\"LINESTRING(0 0,1000 0)\"" 'Other,"LINESTRING(0 20,1000 20)"' >roads.csv
        printf '%s\n' x,y,street "50,15,${pair#*=}" >events.csv
        lnet-build -q --crs none roads.csv events.csv --match street=name | holds '.tables.events.edge == [0]'
    done
}
