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
