#!/usr/bin/env bats
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

setup_file() { lnet-build -q "$example"/{roads.geojson,accidents.csv} --severity severity -o "$town"; }

@test "corridors keep to the budget and the least length, and every accident counts once" {
    lnet-corridors -q "$town" --exposure aadt --share 0.15 --min-length 500 -o found.json
    holds '.summary.build.length as $all | .summary.corridors as $summary | .tables.events.corridors_rank as $ranks | .tables.corridors_lines as $lines
        | .tables.corridors | (.length | min > 499.99 and add <= 0.15 * $all and add > 0.14 * $all)
        and ($summary.observed_share * 988 | round) == (.observed | add)
        and .observed == [.rank[] as $rank | $ranks | map(select(. == $rank)) | length]
        and (.length | gap([$lines | [.rank, .start, .end] | transpose | group_by(.[0])[] | map(.[2] - .[1]) | add])) < 1e-9
        and (.name | unique | length) == $summary.corridors and $summary.gap < 0.05
        and ([.forecast_lower, .forecast, .forecast_upper] | transpose | all(. == sort))' found.json
    # Streets chosen for their record regress to the mean. This is before the new hot spot of late 2025.
    lnet-corridors -q "$town" --exposure none --class none --until 2025-06 --summary | holds '.forecast_share < .observed_share'
    lnet-export -q corridors found.json -o found.gpkg
    ogrinfo -so -al found.gpkg | grep -i 'Geometry: .*Line' >/dev/null
}

@test "a planted stretch is found, named by its cross streets, and priced" {
    {
        echo wkt,name
        for x in $(seq 0 200 1800); do
            echo "\"LINESTRING($x 0,$((x + 200)) 0)\",High St"
            echo "\"LINESTRING($x -100,$x 0,$x 100)\",Lane $x"
        done
    } >roads.csv
    awk 'BEGIN { print "x,y,date,how"; for (i = 0; i < 200; i++) printf "%d,0,%d-%02d,slight\n", i % 10 ? 600 + 400 * (i * 37 % 101) / 100 : 10 * i, 2020 + i % 2, 1 + i % 23 % 12 }' >events.csv
    lnet-build -q --crs EPSG:32631 roads.csv events.csv --severity how | lnet-corridors -q --share 0.101 --min-length 390 --cost slight=1000 |
        holds '.tables.corridors | .name == ["High St, from Lane 600 to Lane 1000"] and .from == ["Lane 600"] and .length[0] > 390
            and (.forecast[0] as $forecast | .cost[0] | near(1000 * $forecast / 2; 0.01))'
}

# along NAME Y FROM TO: a road in blocks of 200.
along() { for x in $(seq "$3" 200 $(($4 - 200))); do echo "\"LINESTRING($x $2,$((x + 200)) $2)\",$1"; done; }
# spread COUNT Y FROM TO: accidents, evenly.
spread() { awk -v n="$1" -v y="$2" -v a="$3" -v b="$4" 'BEGIN { for (i = 0; i < n; i++) print a + (b - a) * (i + 0.5) / n "," y }'; }

@test "the carriageways of a divided street are one corridor, and both are paid for" {
    { echo x,y && spread 80 0 1000 1600 && spread 80 14 1000 1600 && spread 40 500 0 4000; } >events.csv
    count() {
        { echo wkt,name && along "$1" 0 0 4000 && along "$2" 14 400 3000 && along "${1:+Far St}" 500 0 4000; } >roads.csv
        lnet-build -q --crs EPSG:32631 roads.csv events.csv | lnet-corridors -q --share 0.125 | holds ".tables.corridors | $3"
    }
    one='.observed == [160] and .share == [0.8] and .span[0] >= 600 and (.span[0] as $span | .length[0] | near(2 * $span; 0.05))'
    count "High St" "High St" "$one"
    count "High St" "N High St" "$one"
    count "High St" "HIGH ST" "$one"
    count "" "" "$one"
    count "High St" "Low St" '.observed == [80, 80] and .span == .length'
}

@test "a boulevard keeps its junctions from the streets that cross it" {
    {
        echo wkt,name
        for y in 0 12 24; do along Boulevard $y 0 4000; done
        for x in $(seq 200 200 3800); do echo "\"LINESTRING($x -600,$x 0,$x 12,$x 24,$x 600)\",Lane $x"; done
    } >roads.csv
    { echo x,y && for x in $(seq 1000 200 1800); do spread 30 12 "$x" "$x"; done; } >events.csv
    lnet-build -q --crs EPSG:32631 roads.csv events.csv | lnet-corridors -q --share 0.15 |
        holds '.tables.corridors | (.name[0] | startswith("Boulevard")) and .observed[0] == 150'
    # A budget too small for the boulevard still gets its junctions.
    lnet-build -q --crs EPSG:32631 roads.csv events.csv | lnet-corridors -q --summary | holds '.observed_share == 1'
}

@test "the share of the killed and seriously injured is of people, where they are counted" {
    { echo wkt,name && along "High St" 0 0 6000; } >roads.csv
    chosen() {
        { echo x,y,killed,seriously_injured,slightly_injured && spread 50 0 1000 1400 | sed 's/$/,0,0,1/' && printf '%s\n' "$@"; } >events.csv
        lnet-build -q --crs EPSG:32631 roads.csv events.csv -o street.json
    }
    chosen 1200,0,1,2,0 5000,0,0,1,0
    lnet-corridors -q street.json --summary | holds '.severe_share == 0.5 and .severe_people == 4 and .severe_people_share == 0.75'
    says "75% of the people killed or seriously injured." lnet-corridors street.json --report
    chosen 1200,0,4,0,0 5000,0,1,0,0
    says "80% of the people killed." lnet-corridors street.json --report
}

@test "a state whose accidents are on short streets gets a few hundred corridors" {
    needs_shared
    lnet-build -q "$shared"/data/wa/{network.shp.zip,events.csv} | lnet-corridors -q --summary |
        holds '.corridors > 100 and .corridors <= 500 and .observed_share > 20 * .length_share'
}

@test "a short gap is bridged" {
    { echo wkt,name && along "High St" 0 0 12000; } >roads.csv
    { echo x,y && spread 100 0 1000 1450 && spread 100 0 1700 2150; } >events.csv
    lnet-build -q --crs EPSG:32631 roads.csv events.csv -o street.json
    lnet-corridors -q street.json | holds '.tables.corridors.observed | length == 1 and .[0] > 190'
    lnet-corridors -q street.json --share 0.085 --min-gap 50 | holds '.tables.corridors.rank == [1, 2]'
}

@test "a corridor keeps to one route, and its mileposts run forwards" {
    printf '%s\n' wkt,route,first,last '"LINESTRING(0 0,3000 0)",R1,53,50' '"LINESTRING(3000 0,4000 0)",R1,31,30' \
        '"LINESTRING(4000 0,30000 0)",R2,30,4' >roads.csv
    { echo x,y,route && spread 200 0 2000 4000 | sed 's/$/,R1/' && spread 100 0 4000 5000 | sed 's/$/,R2/'; } >events.csv
    lnet-build -q --crs EPSG:32631 roads.csv events.csv --match route=route --milepost =first,last | lnet-corridors -q --name route --share 0.11 |
        holds '.tables.corridors | (.route | sort) == ["R1", "R1", "R2"]
            and ([.milepost_from, .milepost_to, .span, (.from | map(ltrimstr("milepost ") | tonumber))] | transpose
                | all((.[1] - .[0] - .[2] / 1000 | fabs) < 0.01 and (.[0] - .[3] | fabs) < 0.01))'
}

@test "the least length is 400 m in a town, and more in a region" {
    lnet-corridors -q "$town" --summary | holds '.min_length == 400 and .min_gap == 400'
    # A 4,000th of their length is 900 m.
    { echo wkt && for y in $(seq 0 20000 280000); do echo "\"LINESTRING(400000 $y,640000 $y)\""; done; } >roads.csv
    { echo x,y && spread 200 0 400000 420000; } >events.csv
    lnet-build -q --crs EPSG:32631 roads.csv events.csv | lnet-corridors -q --window 1km --summary | holds '.min_length == 800'
    # That would rule out a short street with half of the accidents.
    echo '"LINESTRING(400000 5000,400600 5000)"' >>roads.csv
    spread 200 5000 400000 400600 >>events.csv
    lnet-build -q --crs EPSG:32631 roads.csv events.csv | lnet-corridors -q --window 1km --summary | holds '.min_length == 400'
}

@test "only corridors that are ranked on injuries are a high-injury network" {
    lnet-corridors -q "$town" -o found.json
    holds '.tables.corridors as $list | .summary.corridors | .severe_share * .severe | round == ($list.fatal + $list.serious | add)' found.json
    lnet-plot -q found.json -o plain.svg
    grep -q "accidents in which someone" plain.svg
    [[ $(grep -ci high-injury plain.svg) == 0 ]]
    for flag in --rank=harm --focus=severe; do
        lnet-corridors -q "$town" "$flag" | lnet-plot -q -o injuries.svg
        grep -q High-injury injuries.svg
    done
}

@test "on Leeds they catch more of the later accidents than windows on counts" {
    needs_shared
    leeds=(lnet-build -q "$shared/data/leeds/roads.gpkg" --snap 20 --unique-by 'Reference Number')
    "${leeds[@]}" "$shared"/data/leeds/casualties-201[234].csv -o later.json
    "${leeds[@]}" "$shared"/data/leeds/casualties-20{09,10,11}.csv | lnet-corridors -q --class CLASSIFICA -o early.json
    python3 "$shared/forecast/windows.py" early.json later.json | holds '.corridors > .windows + 0.02 and .length_share <= 0.1'
}

@test "what cannot be done is said" {
    says "no corridor of at least 50 km" lnet-corridors "$town" --min-length 50km --report
    refuses 2 "--share: '10' is not a number above 0 and at most 1" lnet-corridors "$town" --share 10
    refuses 2 "no price for serious" lnet-corridors "$town" --cost slight=1
    refuses 1 "none satisfies --focus" lnet-corridors -q "$town" --focus "harm > 1000"
}
