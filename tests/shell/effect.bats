#!/usr/bin/env bats
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

setup_file() { lnet-build -q "$example"/{roads.geojson,accidents.csv} --severity severity -o "$town"; }

study() { lnet-effect -q "$town" --exposure aadt "$@"; }

@test "each place has its own periods, and the time of its works is left out" {
    study --treated "$example/works.csv" --end end --cost fatal=1,serious=1,slight=1 -o study.json
    holds '([.tables.events | .effect_place, .time] | transpose) as $events
        | [$works | split("\n")[1:-1][] | split(",")[3:5]] as $dates | .tables.effect
        | .before == [range(8) as $row | $events | map(select(.[0] == $row + 1 and .[1][:10] < $dates[$row][0])) | length]
        and .after == [range(8) as $row | $events | map(select(.[0] == $row + 1 and .[1][:10] > $dates[$row][1])) | length]
        and (.saving | gap([$study[0].tables.effect | [.expected_after, .after, .years_after] | transpose[] | (.[0] - .[1]) / .[2]])) < 1e-9' \
        --rawfile works "$example/works.csv" --slurpfile study study.json study.json
    holds '.summary.effect | .lower < 1 and 1 < .upper and .naive < 0.8' study.json
}

@test "sites that lnet-hotspots listed are studied whole, as points, lines or polygons" {
    lnet-hotspots -q "$town" --until 2023 --top 12 --sim 0 -o sites.json
    lnet-export -q hotspots sites.json -o sites.csv
    lnet-export -q hotspots sites.json -o lines.gpkg
    ogr2ogr areas.gpkg lines.gpkg -dialect sqlite -sql 'SELECT name, ST_Buffer(geom, 0.00002) AS geom FROM hotspots'
    for file in sites.csv lines.gpkg areas.gpkg; do
        study --treated "$file" --date 2024-01-01 | holds '.tables.effect | .before == $sites[0].tables.hotspots.observed and .name == $sites[0].tables.hotspots.name' --slurpfile sites sites.json
    done
}

@test "places that cannot be studied are named, and change nothing" {
    {
        cat "$example/works.csv"
        echo 'Far away,-11.5,45.3,2024-05-01,2024-06-01'
        echo 'Not yet,-11.99,45.002,2031-05-01,2031-06-01'
        echo 'No date,-11.985,45.001,,'
        echo 'Backwards,-11.98,45.001,2024-05-01,2024-03-01'
        sed -n 2p "$example/works.csv"
    } >works.csv
    says "left out 5 of 13 places" lnet-effect "$town" --treated works.csv --end end --report
    study --treated works.csv --end end | holds '.tables.effect | .status[8:] == ["off the network", "dates outside the data", "no date", "ends before it starts", "within other places"]
        and .before == $clean[0].tables.effect.before + [range(5) | null]' --slurpfile clean <(study --treated "$example/works.csv" --end end)
    refuses 1 "no period before" study --treated "$example/works.csv" --date 2023-01-01
    refuses 1 "neither a date nor a column" study --treated "$example/works.csv" --date begun
    refuses 2 "--treated must name" study
}

@test "the worst junctions of Cambridge show no effect of nothing, and show one of 40%" {
    needs_shared
    lnet-build -q "$shared"/data/cambridge/{roads.geojson,crashes.csv} -o city.json
    lnet-hotspots -q city.json --class MajorRoad --until 2012 --rank observed --sim 0 --csv | awk -F, 'NR == 1 || $2 == "junction" && ++count <= 30' >worst.csv
    lnet-effect -q city.json --class MajorRoad --treated worst.csv --date 2013-01-01 -o study.json
    # Part of the naive fall is that fewer rows were placed from 2015, which only --literal counts.
    lnet-effect -q --literal city.json --class MajorRoad --treated worst.csv --date 2013-01-01 -o literal.json
    holds '.summary.effect | .naive < 0.8 and .lower < 1 and 1 < .upper' literal.json
    holds '.summary.effect | .naive > $literal[0].summary.effect.naive and .naive < 1 and .lower < 1 and 1 < .upper' --slurpfile literal literal.json study.json
    jq '.tables.events |= ([[.effect_place, .time] | transpose | to_entries[] | select(.value[0] == null or .value[1] < "2013" or .key % 5 >= 2) | .key] as $kept
        | map_values([.[$kept[]]]))' study.json | lnet-effect -q --class MajorRoad --treated worst.csv --date 2013-01-01 --summary |
        holds '.lower < 0.6 and 0.6 < .upper and .upper < 1'
}

@test "--chosen-on says which of the two estimates holds" {
    study --treated "$example/works.csv" --chosen-on 2023..2024 --summary | holds '.choice == "record" and .cmf == .cmf_by_record'
    for none in none 2010..2015; do
        study --treated "$example/works.csv" --chosen-on $none --summary | holds '.choice == "knowledge" and .cmf == .cmf_by_knowledge and .cmf < .cmf_by_record'
    done
    refuses 2 "earlier first" study --treated "$example/works.csv" --chosen-on 2023..2021
    refuses 2 "must start before the works" study --treated "$example/works.csv" --chosen-on 2025
}

@test "Manhattan's turn calming helped, and a sham date at its later places shows nothing" {
    needs_shared
    local works=$shared/data/manhattan/works-turn-calming.geojson
    lnet-build -q "$shared"/data/manhattan/{roads.geojson.gz,accidents.csv.gz} --time 'CRASH DATE' \
        --where '"NUMBER OF PEDESTRIANS INJURED" + "NUMBER OF PEDESTRIANS KILLED" > 0' -o city.json
    lnet-effect -q city.json --treated "$works" --date completion -o study.json
    holds '.summary.effect | .cmf < 0.95 and .lower < 0.83 and 0.83 < .upper' study.json
    holds '.tables.effect_years | [.year, .share] | transpose | all(.[0] > 0 or .[0] < -6 or (.[1] - 1 | fabs) < 0.15)' study.json
    jq '.features |= map(select(.properties.completion >= "2020"))' "$works" >later.geojson
    lnet-effect -q city.json --treated later.geojson --date 2014-01-01 --until 2014 --summary | holds '.lower < 1 and 1 < .upper'
}

@test "the worst sections of Leeds, whose ends were drawn round their accidents, show no effect of nothing" {
    needs_shared
    lnet-build -q "$shared"/data/leeds/{roads.gpkg,casualties-*.csv} --snap 20 --unique-by 'Reference Number' -o city.json
    lnet-hotspots -q city.json --class CLASSIFICA --until 2011 --sim 0 --csv | awk -F, 'NR == 1 || $2 == "section" && ++count <= 30' >worst.csv
    lnet-effect -q city.json --class CLASSIFICA --treated worst.csv --date 2012-01-01 --summary |
        holds '.naive < 0.7 and .lower < 1 and 1 < .upper and .p_value > 0.05'
}

@test "accidents are not said to have moved from places that lost none" {
    needs_shared
    local case=$shared/faults/gap-district-joins-late
    lnet-build -q "$case"/{roads.geojson,crashes.csv} -o city.json
    lnet-effect -q city.json --treated "$case/works.csv" --summary | holds '.around_lower > 1 and .upper > 1'
    lnet-effect -q city.json --treated "$case/works.csv" --report | tr '\n' ' ' | grep -q 'does not show that accidents moved, since no fall'
}

@test "a group with next to no accidents before has no upper limit" {
    needs_shared
    lnet-build -q "$shared"/data/manhattan/{roads.geojson.gz,accidents.csv.gz} --time 'CRASH DATE' \
        --where '"NUMBER OF PEDESTRIANS INJURED" + "NUMBER OF PEDESTRIANS KILLED" > 0' -o city.json
    lnet-effect -q city.json --treated "$shared/data/manhattan/works-humps.geojson" --date date_insta --by humps |
        holds '.tables.effect_groups | [.before, .upper] | transpose | any(.[0] == 0) and all((.[1] == null) == (.[0] <= 1) and .[1] < 100)'
}

@test "the like sites' line has the treated places' mix of junctions and sections" {
    # Each year has 12 accidents at every junction, and 4 on the 100 m between two.
    awk 'BEGIN {
        print "wkt" >"roads.csv"
        print "x,y,date" >"events.csv"
        for (a = 0; a < 1680; a += 140) for (b = -140; b < 1680; b += 140) {
            printf "\"LINESTRING(%d %d,%d %d)\"\n\"LINESTRING(%d %d,%d %d)\"\n", a, b, a, b + 140, b, a, b + 140, a >"roads.csv"
            for (year = 2020; year < 2024; year++) for (month = 1; month <= 12; month++) {
                date = sprintf("%d-%02d", year, month)
                if (b >= 0) print a "," b "," date >"events.csv"
                along = b + 7.5 + 25 * month / 3
                if (month % 3 == 0) print a "," along "," date "\n" along "," a "," date >"events.csv"
            }
        }
    }'
    printf '"%s"\n' wkt 'POINT(280 280)' 'POINT(1260 280)' 'POINT(280 1260)' 'LINESTRING(1142 1260,1238 1260)' >works.csv
    lnet-build -q --crs none roads.csv events.csv | lnet-effect -q --junction-radius 20 --treated works.csv --date 2022-01-01 |
        holds '.tables.effect_years | .year == [-2, -1, 1, 2] and (.treated + .like | all(near((3 * 12 + 4) / 4; 0.02)))'
}
