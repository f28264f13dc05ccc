#!/usr/bin/env bats
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

# A grid of 200 m blocks, whose C St is divided: its carriageways are at y = 394 and 406. Each
# junction, and the middle of each block of a street, has an accident on 1 July of 2020 to 2023.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    local ys=(0 200 394 406 600 800 1000) streets=(A B C C D F G) at x year line
    echo name,wkt >roads.csv
    echo x,y,date,severity >events.csv
    for x in 0 200 400 600 800 1000 1200; do
        line=$(printf "$x %s," -100 "${ys[@]}")
        echo "$((x / 200 + 4))th Avenue,\"LINESTRING($line$x 1100)\"" >>roads.csv
    done
    for at in "${!ys[@]}"; do
        line=$(printf "%s ${ys[at]}," -100 0 200 400 600 800 1000 1200)
        echo "${streets[at]} Street,\"LINESTRING(${line}1300 ${ys[at]})\"" >>roads.csv
        for year in 2020 2021 2022 2023; do
            printf "%s,${ys[at]},$year-07-01,slight\n" {0..1200..100} >>events.csv
        done
    done
    printf '%s,slight\n' 0,0,2020-01-01 0,0,2023-12-31 >>events.csv
    lnet-build -q --crs none roads.csv events.csv --time date --severity severity -o "$town"
}

# study 'HEADER' 'ROW'... [-- FLAG...]
study() {
    : >works.csv
    while (($#)) && [[ $1 != -- ]]; do echo "$1" >>works.csv && shift; done
    lnet-effect -q "$town" --junction-radius 20 --window 100 --treated works.csv "${@:2}"
}

@test "the columns of dates are found by their headings" {
    local header
    for header in date,end StartDate,EndDate constr_sta,completion fecha_inicio,fecha_fin; do
        study "x,y,$header,last_edited_date" 200,200,2021-03-01,2022-09-01,2023-01-05 |
            holds '.tables.effect | .before == [1] and .after == [1]'
    done
    study x,y,date,end 200,200,44256,44805 | holds '.tables.effect | .before == [1] and .after == [1]'
    study x,y,date,end 200,200,2021-03-01,44805 | holds '.tables.effect.after == [3]'
    study x,y,sip_year,end_date,cost 200,200,2020,2022-03-01,45000 | holds '.tables.effect | .before == [2] and .after == [2]'
    study x,y,planned_end,actual_end 200,200,2021-03-01,2022-03-01 | holds '.tables.effect.date == ["2022-03-01"]'
    study x,y,yr,shape_leng 200,200,2021,44000 | holds '.tables.effect | .before == [1] and .after == [2]'
    study x,y,date,end 200,200,2021-03-01,2022-09-01 -- --literal | holds '.tables.effect.after == [3]'
    refuses 1 "signal_date, paint_date; name one with --date" study x,y,signal_date,paint_date 200,200,2021-03-01,2022-03-01
    refuses 1 "no column has the dates" study x,y,cost 200,200,2021
}

@test "months, seasons and years are left out whole, and one date settles the order of all" {
    study x,y,date 200,200,Jul-21 400,200,'Q3 2021' 600,200,2021/22 800,200,FY22 200,600,2021-05-01 400,600,'Jun-21 to Aug-22' |
        holds '.tables.effect | .before == [1, 1, 1, 1, 1, 1] and .after == [2, 2, 1, 1, 3, 1]'
    study x,y,start,end 200,200,08/02/2021,25/02/2021 | holds '.tables.effect.date == ["2021-02-08"]'
    refuses 1 "--day-first" study x,y,start,end 200,200,08/02/2021,09/02/2021
}

@test "a row that cannot be used gets a status, and the others are studied" {
    study x,y,date,end,status 200,200,2021-03-01,2021-04-01,Complete 400,200,2021-03-01,{TBD,ongoing,9999-12-31,'ask Bob'}, \
        600,200,2021-03-01,2021-04-01,Cancelled 800,200,2021-02-31,, 200,600,2020-01-05,2020-01-06, 400,600,2023-11-01,2023-12-30, ,,2021-03-01,, |
        holds '.tables.effect.status == ["studied", "unfinished", "unfinished", "unfinished", "unreadable date", "unfinished",
            "unreadable date", "no period before", "no period after", "no position"]'
}

@test "a point beside a junction means it, unless its row speaks of the block" {
    study name,x,y,date ,225,203,2022-01-01 '6th Ave & B St,460,200,2022-01-01' ,700,200,2022-01-01 'D St between 5th and 6th,225,600,2022-01-01' |
        holds '.tables.effect | .x[:2] == [200, 400] and .length[:2] == [80, 80] and .x[2] > 650 and .x[3] > 220 and (.note[1] | test("6th Avenue"))'
}

@test "a place that is listed twice is studied once, from the first start to the last end" {
    study x,y,date,end 200,200,2022-03-01,2022-09-01 202,200,2021-03-01,2021-04-01 |
        holds '.tables.effect | .status == ["within other places", "studied"] and .before[1] == 1 and .after[1] == 1'
    study wkt,date '"LINESTRING(50 200,750 200)",2021-01-01' '"POINT(400 200)",2023-01-01' |
        holds '.tables.effect | .before == [6, 1] and .after == [18, 1]'
}

@test "a line or a point in the median means both carriageways, and on one of them that one" {
    study wkt,date '"LINESTRING(240 400,360 400)",2022-01-01' '"LINESTRING(440 395,560 395)",2022-01-01' '"POINT(700 401)",2022-01-01' |
        holds '.tables.effect.before == [4, 2, 4]'
}

@test "each junction of a multipoint is a place" {
    echo '{"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"pjct_name": "Islands", "date": "2022-01-01"}, "geometry": {"type": "MultiPoint", "coordinates": [[200, 200], [203, 198], [600, 800]]}},
        {"type": "Feature", "properties": {"pjct_name": "Lane", "date": "2022-01-01"}, "geometry": {"type": "LineString", "coordinates": [[840, 200], [960, 200]]}}]}' >works.geojson
    lnet-effect -q "$town" --junction-radius 20 --treated works.geojson |
        holds '.tables.effect | .file_row == [1, 1, 2] and .before == [2, 2, 2] and (.name[1] | startswith("Islands: "))'
}

@test "--by gives each kind its own counts, and a place with two kinds is a third" {
    study x,y,date,kind 200,200,2022-01-01,Signals 400,600,2021-01-01,signals 600,200,2022-01-01,Paint 800,800,2022-01-01,{Paint,Signals} 1000,200,2022-01-01, -- --by kind |
        holds '.tables.effect_groups | .name == ["Signals", "(blank)", "Paint", "Paint + Signals"] and .places == [2, 1, 1, 1] and .before == [3, 2, 2, 2] and .after == [5, 2, 2, 2]'
    refuses 1 "--by: there is no column" study x,y,date 200,200,2022-01-01 -- --by kind
}

@test "the benefit-cost ratio is the present value of the saving over the price" {
    lnet-build -q "$example"/{roads.geojson,accidents.csv} --severity severity -o city.json
    printf '%s\n' 'Total Cost,kind' '"$1,200",a' 1.2k,a '1.200 EUR,a' 1200.00,a 1200,b 1200,b 1200,b 0.0012M,b | paste -d, "$example/works.csv" - >works.csv
    lnet-effect -q city.json --treated works.csv --cost fatal=900,serious=90,slight=9 --life 20 --discount 0.07 --by kind -o study.json
    holds '.summary.effect as $all | ($all.price | near(9600; 1e-12)) and ([$all | .benefit_cost, .benefit_cost_lower, .benefit_cost_upper]
        | gap([$all | (.saving, .saving_lower, .saving_upper) * 10.594014 / 9600]) < 1e-6)
        and (.tables.effect_groups | [.saving[] * 10.594014 / 4800] as $wanted | .benefit_cost | gap($wanted) < 1e-6)' study.json
    lnet-plot effect:groups study.json -o groups.svg
    grep -q 'Each kind of works' groups.svg
    sed -i '2s/"$1,200"/TBD/' works.csv
    says "at the 7 places with a price cost 8,400" lnet-effect city.json --treated works.csv --cost fatal=900,serious=90,slight=9 --report
    refuses 2 "--price needs --cost" lnet-effect city.json --treated works.csv --price 'Total Cost'
}
