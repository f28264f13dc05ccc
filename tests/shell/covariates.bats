#!/usr/bin/env bats
# Covariates from lines, count stations and points at junctions.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"

# valued FILE COLUMN 'VALUE:X Y,X Y'...: lines in metres, each with a value.
valued() {
    local line
    echo "$2,wkt" >"$1"
    for line in "${@:3}"; do echo "${line%%:*},\"LINESTRING(${line#*:})\""; done >>"$1"
}
link() { lnet-build -q --crs EPSG:27700 roads.csv "$@"; }
on_plane() { lnet-build -q --crs none --link-distance 30 roads.csv "$@"; }

@test "a line gives its value to the roads along it, and not to those that cross, touch or are farther" {
    valued roads.csv name 'Main:0 0,200 0,600 0' 'Main:0 -14,200 -14' 'Service:200 22,400 22' 'Cross:200 0,200 22,200 200'
    valued flow.csv flow '900:0 2,230 2' '500:620 2,230 2' ':200 0,200 200' '70:0 900,200 900'
    printf '%s\n' x,y 210,0 200,100 >events.csv
    on_plane events.csv --covariate aadt=flow.csv:flow --rejects rejects.csv |
        holds '.tables.edges.aadt == [900, 500, 900, null, null, null] and .tables.events.aadt == [500, null]
            and (.summary.build.covariates.aadt | .matched == 2 and .unmatched == {no_value: 1, no_road_along: 1})'
    [[ $(cut -d, -f1-3 rejects.csv | tail -n +2 | xargs) == "no_value,flow.csv,4 no_road_along,flow.csv,5" ]]
}

@test "a line between two carriageways serves both, within --link-distance, and in any CRS" {
    valued roads.csv id 'a:400000 300012,400300 300012' 'b:400300 299990,400000 299990'
    valued flow.csv class 'trunk:400000 300000,400300 300000'
    ogr2ogr flow.geojson flow.csv -s_srs EPSG:27700 -t_srs EPSG:4326
    link --covariate kind=flow.geojson:class | holds '.tables.edges.kind == ["trunk", "trunk"]'
    refuses 1 "0 of 1 row matched" link --covariate kind=flow.csv:class --link-distance 5
}

@test "a count goes along its street to the next station, and not on under another name" {
    valued roads.csv name 'High:0 0,100 0,200 0,300 0,400 0' 'Low:400 0,500 0' \
        'A:100 0,100 90' 'High:200 0,200 90' 'B:300 0,300 90' 'C:400 0,400 90'
    printf '%s\n' x,y,n 40,2,1000 60,2,2000 390,2,700 100,0,5 250,500,5 ,,5 150,1, >counts.csv
    link --covariate aadt=counts.csv:n >one.json
    holds '.tables.edges.aadt == [1500, 1500, 700, 700, null, null, null, null, null] and .summary.build.covariates.aadt.unmatched
        == {no_value: 1, no_position: 1, too_far: 1, between_streets: 1}' one.json
    for file in roads.csv counts.csv; do { head -n 1 $file && tail -n +2 $file | tac; } >turned && mv turned $file; done
    link --covariate aadt=counts.csv:n | holds '.tables.edges.aadt[5:] == [1500, 1500, 700, 700]'
}

@test "with no names a count goes straight on, and with them into both carriageways" {
    valued roads.csv id 'a:0 0,100 0' 'b:100 0,130 8,300 8' 'c:100 0,130 -9,300 -9' 'd:100 0,100 100'
    printf '%s\n' x,y,n 50,2,800 >counts.csv
    link --covariate aadt=counts.csv:n | holds '.tables.edges.aadt == [800, 800, null, null]'
    sed -i '1s/id/name/; s/^[abc],/High,/' roads.csv
    link --covariate aadt=counts.csv:n | holds '.tables.edges.aadt == [800, 800, 800, null]'
}

@test "a station goes to the street that it names, with the mean of the years that it was counted" {
    valued roads.csv name 'High St:0 0,100 0,200 0' 'Mill Rd:100 0,100 100' 'Far Ave:0 500,100 500' 'Bypass:0 700,100 700'
    printf '%s\n' x,y,on,2014,2015,2016 '98,9,High Street,100,,300' '100,80,Mill Road,,50,' '150,0,HIGH ST.,,,' \
        '20,1,High St,100,,300' '100,60,Mill Rd,,50,' '50,520,Private Way,7,7,7' '50,501,Mill Road,7,7,7' '50,702,Route 9,9,9,9' >counts.csv
    link --covariate all=counts.csv:2014..2016 --covariate late=counts.csv:2016,2015 |
        holds '.tables.edges | .all == [200, 200, 50, null, 9] and .late == [300, 300, 50, null, 9]'
    says "2 naming a street that is not near" lnet-build --crs 27700 roads.csv --covariate n=counts.csv:2014..2016 --report
    refuses 1 "say which column" link --covariate n=counts.csv
}

@test "placeholders are no part of a mean of traffic, and zero is a value of anything else" {
    valued roads.csv name 'High:0 0,100 0'
    printf '%s\n' x,y,2021,2022,2023,lanes,slope 10,2,9000,0,-1,0,-1 20,2,-9999,7000,99999,2,-9999 30,2,0,0,0,4,4 >counts.csv
    link --covariate n=counts.csv:2021..2023 --covariate lanes=counts.csv --covariate slope=counts.csv |
        holds '.tables.edges | .n == [8000] and .lanes == [2] and .slope == [1.5]'
    link --covariate n=counts.csv:2022 --literal | holds '.tables.edges.n[0] | near(7000 / 3; 1e-9)'
}

@test "counts of opposite directions are added, and speeds are not" {
    valued roads.csv name 'High:0 0,100 0,200 0' 'Side:100 0,100 90' 'Low:0 500,100 500' 'One:0 900,100 900'
    printf '%s\n' x,y,way,n,speed 80,2,EB,6000,30 80,2,EB,7000,30 120,-2,Westbound,5000,40 \
        50,500,Both,8000,30 50,500,EB,3000,30 50,500,WB,0,30 50,900,EB,900,20 >counts.csv
    link --covariate n=counts.csv --covariate speed=counts.csv |
        holds '.tables.edges | .n == [11500, 11500, null, 8000, 900] and .speed == [30, 40, null, 30, 20]'
    printf '%s\n' x,y,nb_2022,nb_2023,sb_2023 50,500,1000,2000,700 >counts.csv
    link --covariate n=counts.csv:nb_2022..sb_2023 | holds '.tables.edges.n[3] == 2200'
    printf '%s\n' x,y,direction,n 50,500,1,600 50,500,2,700 >counts.csv
    link --covariate n=counts.csv | holds '.tables.edges.n[3] == 1300'
    echo 50,500,3,1300 >>counts.csv
    refuses 1 "'direction' has three directions" link --covariate n=counts.csv
    printf '%s\n' dir,n,wkt 'E,600,"LINESTRING(0 501,100 501)"' 'W,700,"LINESTRING(100 501,0 501)"' >flow.csv
    link --covariate n=flow.csv | holds '.tables.edges.n[3] == 1300'
}

@test "a row of totals is neither a station nor an event, but a total loss is" {
    valued roads.csv name 'High:0 0,100 0'
    local rows=('id,date,damage,x,y,n' 'a1,2024-01-05,Total,10,1,600' 'a2,2024-02-05,Minor,20,2,700' 'a3,2024-03-05,Total,60,6,1100')
    for total in Total,,,30,3,2400 ,,,30,3,2400 ',Grand total,,30,3,' 'Total 2024,,,30,3,2400'; do
        printf '%s\n' "${rows[@]}" "$total" >rows.csv
        link rows.csv --covariate flow=rows.csv:n | holds '.tables.events.id == ["a1", "a2", "a3"] and .tables.edges.flow == [800]'
    done
    link rows.csv --literal --summary | holds '.events == 4'
    printf '%s\n' damage,x,y,age Total,10,1,30 Minor,20,2,40 Total,15,1.5, >rows.csv
    link rows.csv --summary | holds '.events == 3'
}

@test "roads in degrees that claim a grid are read as degrees" {
    valued lines.csv name 'High:-1.55 53.8,-1.55 53.801'
    ogr2ogr roads.gpkg lines.csv -a_srs EPSG:27700
    lnet-build -q roads.gpkg --summary | holds '.length | near(111.3; 0.1)'
    refuses 1 "zero length" lnet-build roads.gpkg --literal
}

@test "one cell that is no number is named, and leaves the others numbers" {
    valued roads.csv name 'High:0 0,100 0'
    printf '%s\n' x,y,n 10,2,100 20,2,200 30,2,#DIV/0! 40,2,600 >counts.csv
    lnet-build --crs 27700 roads.csv --covariate n=counts.csv:n 2>log | holds '.tables.edges.n == [300]'
    grep -q "'#DIV/0!' in row 4" log
}

@test "a signal marks its junction, or every vertex of the crossing that it stands amid" {
    lines_file roads.csv '1000 1000,1100 1000,1124 1000,1170 1000,1300 1000,1328 1000,1400 1000' '1000 1024,1100 1024,1124 1024,1200 1024' \
        '1100 900,1100 1000,1100 1024,1100 1100' '1124 900,1124 1000,1124 1024,1124 1100' \
        '1170 1000,1170 900' '1300 1000,1300 900' '1328 1000,1328 1100'
    printf '%s\n' x,y 1112,1012 1303,1004 1235,1000 >signals.csv
    on_plane --junction-covariate signal=signals.csv --rejects rejects.csv |
        holds '(.tables.vertices | [.signal, .x, .y] | transpose | map(select(.[0] != 0)[1:]) | sort)
            == [[1100, 1000], [1100, 1024], [1124, 1000], [1124, 1024], [1300, 1000]]'
    grep -q '^no_junction,signals.csv,4,' rejects.csv
    refuses 2 "signals.csv" link --junction-covariate signal=signals.csv -o signals.csv
}

@test "of several layers, the one with the column is linked" {
    valued roads.csv name 'High:0 0,100 0'
    valued flow.csv flow '900:0 2,100 2'
    ogr2ogr all.gpkg roads.csv -a_srs EPSG:27700
    ogr2ogr all.gpkg flow.csv -a_srs EPSG:27700 -update
    link --covariate aadt=all.gpkg:flow | holds '.tables.edges.aadt == [900]'
    ogr2ogr all.gpkg flow.csv -a_srs EPSG:27700 -update -nln older
    refuses 1 "flow, older; choose one" link --covariate aadt=all.gpkg:flow
    link --covariate aadt=all.gpkg:older:flow | holds '.tables.edges.aadt == [900]'
}

@test "Cambridge's counts stay on their streets, and its signals are on the junctions that they name" {
    needs_shared
    local data=$shared/data/cambridge
    lnet-build -q "$data/roads.geojson" --covariate "aadt=$data/counts.csv:1972..2017" \
        --junction-covariate "signal=$data/signals.geojson" -o city.json --rejects rejects.csv
    grep -q '^no_junction,.*Mass Ave. & #77' rejects.csv # a crossing in the middle of a block
    holds '.summary.build.covariates | .aadt.matched > 0.9 * .aadt.rows' city.json
    holds '.tables | [.edges | .Street, .aadt] | transpose | map(select(.[0] == "Massachusetts Ave")[1])
        | (map(select(. > 5000)) | length) > 0.9 * length' city.json
    holds '.tables as $t | def ends($name): [$t.edges | [.Street, .from, .to] | transpose[] | select(.[0] == $name)[1:][]];
        ends("First St") - (ends("First St") - ends("Binney St")) | length > 0 and all($t.vertices.signal[.] == 1)' city.json
}
