#!/usr/bin/env bats
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "random events on Chicago are rejected by shuffling values, and not by the default" {
    build_shared chicago
    for seed in {1..60}; do
        lnet-sim uniform chicago.json --n 1000 --seed "$seed" | lnet-lisna -q --sim 39 --seed "$seed" |
            lnet-lisna -q --sim 39 --null permutation --as shuffled
    done | holds 'map(.summary) | (map(select(.lisna.p_value <= 0.05)) | length) <= 8
        and (map(select(.lisna.classes | add > 0)) | length) <= 8 and all(.shuffled.p_value <= 0.05)' --slurp
}

@test "one planted hot spot survives the adjustment over all of Western Australia" {
    build_shared wa
    lnet-sim clutter wa.json --n 14562 --feature '12 / length * (from == 40000 | to == 40000)' | lnet-lisna -q --sim 0 |
        holds '.tables.vertices.lisna_class | .[40000] == "HH" and (map(select(. == "HH")) | length) < 10'
}

@test "a column is analysed as spdep does" {
    build_shared chicago
    tail -n +2 "$shared/reference/chicago/edges.csv" | cut -d, -f6 >values
    jq --slurpfile v values '.tables.edges.v = $v' chicago.json | lnet-lisna -q --on edges --value v |
        holds '.tables.correlogram | ($r[0].edges.correlogram | [.I, .C]) as [$i, $c]
            | (.moran | gap($i | map(.[0]))) < 1e-9 and (.geary_variance | gap($c | map(.[2]))) < 1e-9' \
            --slurpfile r "$shared/reference/chicago/autocorrelation.json"
}

@test "under the junction null the planted junctions stand out, at any number of threads" {
    lnet-lisna -q "$town" --null junction --sim 99 --threads 1 >one.json
    lnet-lisna -q "$town" --null junction --sim 99 --threads 3 | cmp - one.json
    holds '.summary.lisna.classes.HH > 0 and (.tables.vertices | [.lisna_class, .lisna_intensity] | transpose
        | all(.[0] != "HH" or .[1] > 0))' one.json
}

@test "sets of edges get their intensities, and months are replicates" {
    lnet-lisna -q "$town" --sim 0 --set "where:class == 'arterial'" --set path:0,40 --by month --hops 3 |
        holds '.summary.lisna.replicates == 36 and .tables.sets.edges[0] == 22
            and (.tables.set_pairs.covariance | length == 3 and all(. != null)) and .tables.hops.k[0] > .tables.hops.expected[0]'
    planar apart.json '0 0,10 0;0 5,10 5' 1,0
    refuses 1 "no such path leads from vertex 0 to vertex 3" lnet-lisna apart.json --set path:0,3
    refuses 1 "--oneway" lnet-lisna apart.json --edge-kind incoming
}

@test "no events, equal values and lone places give nulls, and no hot spot" {
    lnet-sim grid --side 4 -o grid.json
    for options in "" "--on edges --value length" "--null permutation"; do
        # shellcheck disable=SC2086
        lnet-lisna -q grid.json $options --summary | holds '.moran == null and .p_value == null and (.classes | add) == 0'
    done
    planar lone.json '0 0,10 0;10 0,20 0;0 5,10 5' 1,5 2,5 3,5 4,5 5,5 6,5 7,5
    lnet-lisna -q lone.json --on edges | holds '.tables.edges | .lisna_class[2] == null and .lisna_intensity[2] == 0.7'
}
