#!/usr/bin/env bats
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "all pairs equal the reference" {
    for name in simplenet chicago spiders; do
        build_shared "$name"
        awk -F, 'NR > 1 { for (i = 2; i <= NF; i++) if (i != NR) print $i }' "$shared/reference/$name/pairdist.csv" >expected
        lnet-dist "$name.json" --pairs | holds '.tables.distances.distance | gap($d) < 1e-9' --slurpfile d expected
    done
}

@test "the ten nearest in Western Australia equal the reference" {
    build_shared wa
    lnet-dist wa.json --nearest 10 --csv | sed -n 2,2001p | cut -d, -f3 |
        holds '[., ($r[0].nndist | flatten)] | transpose | length == 2000 and all((.[0] - .[1] | fabs) <= 1e-6 + 1e-9 * .[1])' \
            --slurp --slurpfile r "$shared/reference/wa/nearest.json"
}

@test "ties go by number, and what cannot be reached is said" {
    planar net.json '0 0,10 0;0 5,10 5' 5,0 7,0 3,0 5,5
    [[ $(lnet-dist -q net.json --csv | xargs) == "event,other,distance 0,1,2 1,0,2 2,0,2" ]]
    says "1 event can reach fewer" lnet-dist net.json --report
    lnet-dist net.json --within 2 | holds '.tables.distances.other == [1, 2, 0, 0]'
    lnet-dist net.json --pairs | holds '.tables.distances.distance[:3] == [2, 2, null]'
    lnet-dist net.json --metric euclidean | holds '.tables.distances.distance[3] == 5'
}

@test "in every metric the nearest are the least of all pairs, and the map agrees with the list" {
    jq '.features |= map(.properties.oneway = (.properties.name == "Mill St"))' "$example/roads.geojson" >roads.geojson
    lnet-build -q roads.geojson --oneway oneway | lnet-sim uniform --n 60 -o city.json
    for metric in path euclidean directed resistance cost:aadt; do
        lnet-dist -q city.json --metric "$metric" | lnet-dist -q --metric "$metric" --pairs --as all |
            lnet-dist -q --metric "$metric" --targets "$example/schools.csv" --as school --lixel 200 |
            holds '.tables | . as $t | (.all | [.event, .distance] | transpose | group_by(.[0]) | map(map(.[1]) | min) | gap($t.distances.distance)) < 1e-12
                and (.events.school | gap($t.school.distance)) < 1e-9 and (.lixels.school | min) < (.lixels.school | max) / 10'
    done
    lnet-dist "$town" --targets junctions | holds '[.tables.events.dist[] | select(. == 0)] | length == 339'
}
