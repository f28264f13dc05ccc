#!/usr/bin/env bats
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "one seed gives the same bytes at any number of threads" {
    lnet-kfunc -q "$town" --sim 19 --threads 1 >one.json
    lnet-kfunc -q "$town" --sim 19 --threads 5 | cmp - one.json
    lnet-kfunc -q "$town" --sim 19 --seed 2 |
        holds '.tables.kfunc.upper != $one[0].tables.kfunc.upper' --slurpfile one one.json
}

@test "the report gives the finding and its caveat" {
    says "more clustered than random from 0 m to 500 m, p = 0.01" lnet-kfunc "$town" --r-max 500 --sim 99 --report
    says "--null junction allows for" lnet-kfunc "$town" --sim 19 --report
    says "No test was made" lnet-kfunc "$town" --report
}

@test "each null sets the expected curve" {
    lnet-kfunc -q "$town" --sim 39 | lnet-kfunc -q --sim 39 --null junction --as junction |
        lnet-kfunc -q --sim 39 --null intensity:aadt --as traffic |
        lnet-kfunc -q --sim 39 --lambda aadt --as weighted |
        holds '.tables | .kfunc.r[50] as $r | .kfunc.expected[0] == 0 and .junction.expected[0] > 1
            and (.kfunc.expected[50] | near($r; 0.02)) and .traffic.expected[50] > 1.5 * $r
            and (.weighted.expected[50] | near($r; 0.1))'
    refuses 2 "junction" lnet-kfunc "$town" --sim 9 --null nonsense
    refuses 1 "must hold numbers" lnet-kfunc "$town" --lambda severity
}

@test "K from the files equals the reference" {
    for name in simplenet chicago dendrite spiders; do
        build_shared "$name"
        lnet-kfunc -q "$name.json" --coincident ignore --r-max "$(jq '.r[-1]' "$shared/reference/$name/k.json")" --steps 40 |
            holds '.tables.kfunc.observed | gap($k[0].Ang.exact) < 1e-9' --slurpfile k "$shared/reference/$name/k.json"
    done
}

@test "K on Western Australia equals spatstat.Knet" {
    build_shared wa
    tail -n +2 "$shared/reference/wa/k.csv" | cut -d, -f2 >knet
    lnet-kfunc -q wa.json --r-max 1000 --steps 40 --csv | tail -n +2 | cut -d, -f2 |
        holds 'gap($knet) < 1e-6' --slurp --slurpfile knet knet
}

@test "the main job runs on Montreal and Western Australia" {
    for name in montreal wa; do
        build_shared "$name"
        lnet-density -q "$name.json" --bandwidth 1000 | lnet-kfunc -q --r-max 1000 --sim 99 --summary |
            holds '.p_value <= 0.02'
    done
}
