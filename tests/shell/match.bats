#!/usr/bin/env bats
# lnet-build --match and --milepost.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"

# roads 'X Y,X Y;NAME,FROM,TO'...: in metres.
roads() {
    local road
    {
        echo wkt,name,from,to
        for road in "$@"; do echo "\"LINESTRING(${road%%;*})\",${road#*;}"; done
    } >roads.csv
}

build() { lnet-build -q --crs '+proj=tmerc +ellps=WGS84' roads.csv events.csv "$@"; }

@test "spellings of one street agree, and those of two do not" {
    local pair
    for pair in 'North Fifth Avenue|N. 5TH AVE' "St John's Rd|SAINT JOHNS ROAD" 'Hauptstraße|HAUPTSTR.' 'SR 12|sr-012' \
        'Mt Auburn St|mount auburn' 'Broadway|Broadway St' 'Green St|260 Green Street' 'A1;Great North Rd|Great North Road' \
        "Rue de l’Église|RUE DE L'EGLISE"; do
        roads "0 0,100 0;${pair%|*},," '0 10,100 10;Other,,'
        printf '%s\n' x,y,street "50,9,${pair#*|}" >events.csv
        build --match street=name --summary | holds '.match.moved == 1'
    done
    for pair in 'Main St|Main Rd' 'E St|East St' 'SR 12|SR 1' 'North Elm St|South Elm St'; do
        roads "0 0,100 0;${pair%|*},," '0 10,100 10;Other,,'
        printf '%s\n' x,y,street "50,9,${pair#*|}" >events.csv
        build --match street=name --summary | holds '.match.unknown_street == 1'
    done
}

@test "two carriageways make one junction, and every row is accounted for" {
    roads '0 0,500 0,900 0;Ring Rd,,' '0 25,500 25,900 25;Ring Rd,,' '500 -200,500 0,500 25,500 400;Elm St,,' '0 400,500 400;Oak St,,'
    printf '%s\n' x,y,on,at ,,Elm,Ring\ Road ,,Oak,Ring\ Road 100,1,Oak\ St, 200,1,Ash\ St, 300,1,, >events.csv
    build --match on,at=name --rejects rejects.csv | holds '.tables | .events.x[0] == 500 and .events.y[0] == 0 and
        .edges.name[.events.edge[0]] == "Elm St" and .events.build_placed_by == ["junction", "nearest", "nearest", "nearest"]'
    [[ $(cut -d, -f1,3 rejects.csv | tail -n +2 | xargs) == "no_junction,3 no_street,6 unknown_street,5 street_not_near,4" ]]
    printf '%s\n' on,at Elm,Oak >events.csv
    build --match on,at=name | holds '.tables.events.y == [400]'
}

@test "measures are shared out where a line is cut, in a saved network too" {
    roads '0 0,250 0,1000 0;A,2,6' '250 0,250 100;B,9,8'
    printf '%s\n' route,mp A,2.5 A,005+0.500 A,3+500 B,8.25 A,6.01 >events.csv
    local right='.tables | (.events.x | gap([125, 875, 375, 250, 1000])) < 1e-9 and .events.y[3] == 75 and
        .edges.build_milepost_from == [2, 3, 9] and .edges.build_milepost_to == [3, 6, 8]'
    build --match route=name --milepost mp=from,to | holds "$right"
    lnet-build -q --crs '+proj=tmerc +ellps=WGS84' roads.csv -o plain.json
    lnet-build -q plain.json --milepost =from,to -o measured.json
    for network in plain.json measured.json; do
        lnet-build -q $network events.csv --match route=name --milepost mp=from,to | holds "$right"
    done
    lnet-build -q measured.json --roads-where "name = 'A'" | holds '.tables.edges.build_milepost_to == [3, 6]'
}

@test "a route is found on the stretch that it shares with another" {
    roads '5000 0,5010 0;C,0,1' '0 0,1000 0;A,0,1' '800 200,800 0,500 0,200 0,200 -200;B,10,11'
    printf '%s\n' route,mp B,10.3 B,10.7 B,10.9 >events.csv
    local right='.tables.events | (.x | gap([700, 300, 200])) < 1e-9'
    build --match route=name --milepost mp=from,to --largest-component -o net.json
    holds "$right" net.json
    lnet-build -q net.json events.csv --match route=name --milepost mp=from,to | holds "$right"
}

@test "coordinates on the route come before measures, unless --literal, and the snap is the true move" {
    roads '0 0,3000 0;A,0,3' '0 500,1000 500;B,0,1' '0 900,1000 900;B,0,1'
    printf '%s\n' route,mp,x,y A,0.5,2500,0 A,7,100,0 B,0.5,480,890 B,0.5,, C,1,, A,0.7,700,495 >events.csv
    build --match route=name --milepost mp=from,to | holds '(.tables.events | (.x | gap([2500, 100, 480, 700])) < 1e-9 and .y == [0, 0, 900, 0]
        and (.snap | gap([0, 0, 10, 495])) < 1e-3 and .build_placed_by == ["street", "street", "street", "milepost"]) and
        .summary.build.milepost == {placed: 1, far_from_position: 0, on_route: 1, contradicted: 1, no_milepost: 0, unknown_route: 1, off_route: 1, several_places: 1} and
        .summary.build.dropped_by_reason.off_route == 2'
    build --match route=name --milepost mp=from,to --literal | holds '.tables.events | (.x | gap([500, 100, 500, 700])) < 1e-9 and .snap[0] == 2000'
}

@test "milepost 0 for unknown, and a default point, make no stack" {
    roads '0 0,9000 0;A,0,9'
    printf '%s\n' route,mp,x,y A,0,2000,0 A,0,3000,0 A,0,4000,300 A,0,, A,0,5,0 A,5,100,0 A,6,100,0 A,7,100,0 A,8,, >events.csv
    build --match route=name --milepost mp=from,to | holds '(.tables.events.x | gap([2000, 3000, 5, 5000, 6000, 7000, 8000])) < 1e-9'
    { echo route,mp && seq -f A,%g 0.2 0.2 8; } >events.csv
    printf 'A,0\n%.0s' {1..3} >>events.csv
    build --match route=name --milepost mp=from,to --summary | holds '.dropped == 0'
    printf 'A,0\n%.0s' {1..9} >>events.csv
    build --match route=name --milepost mp=from,to --summary | holds '.dropped == 12 and .milepost.no_milepost == 12'
}

@test "wrong flags and columns are refused" {
    roads '0 0,1000 0;A,0,1'
    printf '%s\n' route,mp Z,0.5 >events.csv
    refuses 2 "--match takes" build --match route
    refuses 2 "--milepost takes" build --match route=name --milepost mp=from
    refuses 2 "needs the route" build --milepost mp=from,to
    refuses 1 "--match" build --match route=nom --milepost mp=from,to
    refuses 1 "no road has measures" build --match route=name --milepost mp=name,to
    refuses 1 "place none" build --match route=name --milepost mp=from,to
}

@test "Montana's crashes are placed on their own routes, and Cambridge's at their junctions" {
    needs_shared
    cd "$shared/data"
    lnet-build -q montana/roads.geojson montana/crashes.csv.gz --match CORRIDOR=CORRIDOR --milepost REF_POINT=CORR_MP,CORR_ENDMP |
        holds '(.summary.build | .events > 52500 and .milepost.on_route > 51000 and .snap_median > 1) and (.tables as $t | [$t.events | [.edge, .CORRIDOR] | transpose[] |
            select($t.edges.CORRIDOR[.[0]] == .[1])] | length) > 0.98 * .summary.build.events'
    lnet-build -q cambridge/roads.geojson cambridge/crashes.csv --match 'Steet Name,Cross Street=Street' --summary |
        holds '.match.junction > 0 and .match.moved > 100'
}
