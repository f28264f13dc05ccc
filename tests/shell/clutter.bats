#!/usr/bin/env bats
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "a planted street is found, named and exported" {
    lnet-sim clutter "$town" --intensity 0.01 --feature '0.15 * (name == "Mill St")' | lnet-clutter -q --sim 19 -o out.json
    holds '.summary.clutter.p_value == 0.05 and .tables.features.name[0] == "Mill St" and (.tables.entropy.k | length) == 35
        and (.tables.events | [.sim_feature, .clutter_feature] | transpose | map(select(.[0] == .[1])) | length)
            > 0.85 * .summary.clutter.events' out.json
    lnet-export features out.json --format geojson | holds '.features[0].geometry.type == "MultiLineString"'
}

@test "traffic is a feature until it is given as the background" {
    lnet-sim uniform "$town" --intensity aadt -o traffic.json
    says "more than one level" lnet-clutter traffic.json --sim 39 --report
    says "no evidence of any feature" lnet-clutter traffic.json --sim 39 --lambda aadt --report
}

@test "random events are split in two only on request" {
    lnet-sim uniform "$town" --n 1000 -o even.json
    lnet-clutter -q even.json --summary | holds '.components == 1 and .features == 0'
    for flag in --components=2 --k=10 --literal; do
        lnet-clutter -q even.json "$flag" --summary | holds '.components == 2'
    done
}

@test "events that are heaped on junctions are tested against a null that heaps them too" {
    lnet-clutter -q "$town" --sim 3 --summary | holds '.null == "junction"'
    lnet-clutter -q "$town" --sim 3 --lambda aadt --summary | holds '.null == "junction:aadt" and .volume_unit == "expected events"'
    lnet-clutter -q "$town" --sim 3 --literal --summary | holds '.null == "csr"'
}

@test "rates are right on a network of many small parts" {
    { echo wkt && seq 4000 | awk '{ printf "\"LINESTRING(0 %d,100 %d)\"\n", $1, $1 }'; } >parts.csv
    lnet-build -q --crs none parts.csv -o parts.json
    lnet-sim uniform parts.json --n 240 | lnet-clutter -q --summary | holds '.features == 0 and (.lambda_clutter | near(0.0006; 1e-9))'
    lnet-sim clutter parts.json --intensity 0.005 --feature '0.095 * (y <= 200)' | lnet-clutter -q --k 5 --summary |
        holds '(.lambda_clutter | near(0.005; 0.15)) and (.lambda_feature | near(0.1; 0.1))'
}

@test "Montreal's stacks get a class, and the same bytes at any number of threads" {
    build_shared montreal
    lnet-clutter -q montreal.json --k 2 --sim 9 --threads 1 >out.json
    lnet-clutter -q montreal.json --k 2 --sim 9 --threads 3 | cmp - out.json
    holds '.summary.clutter.stacked > 0 and (.tables.events | (.clutter_feature | unique) == [0, 1]
        and all(.clutter_posterior[]; . >= 0 and . <= 1))' out.json
    refuses 1 "--k 347 needs more events" lnet-clutter montreal.json --k 347
}
