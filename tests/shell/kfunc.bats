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

@test "the mark connection equals the reference" {
    build_shared chicago
    lnet-kfunc -q chicago.json --stat connect --mark type --from theft --to damage --bandwidth 30 --steps 40 \
        --r-max "$(jq '.r[-1]' "$shared/reference/chicago/pcf.json")" |
        holds '.tables.kfunc.observed | gap($r[0].markconnect.exact) < 1e-9' --slurpfile r "$shared/reference/chicago/pcf.json"
}

@test "an intensity of all types is shared among them" {
    lnet-sim clutter "$town" --intensity 'aadt / 50000' --feature 'aadt / 150000' -o types.json
    for stat in cross "dot" pcf; do
        lnet-kfunc -q types.json --stat "$stat" --mark sim_feature --from 1 --lambda aadt --r-max 200 |
            holds '.tables.kfunc | .observed[50] / .expected[50] | near(1; 0.3)'
    done
}

@test "the new hot spot shows in space and time, and shuffled times do not" {
    lnet-kfunc -q "$town" --r-max 50 --t-max 120 --sim 99 --summary | holds '.null == "relabel" and .p_value <= 0.02'
    jq '.tables.events |= (.time as $t | .time = [range(988) | $t[. * 389 % 988]])' "$town" |
        lnet-kfunc -q --r-max 50 --t-max 120 --sim 99 --summary | holds '.p_value > 0.05'
}

@test "local K flags the events of the hot section" {
    lnet-kfunc -q "$town" --local --r-max 40 --coincident ignore --sim 39 | holds '.tables.events
        | [.simulated_as, .kfunc_p_adjusted] | transpose | map(select(.[0] == "hot section" and .[1] <= 0.05)) | length > 20'
}

@test "flags that do not go together are refused" {
    refuses 2 "needs --mark" lnet-kfunc "$town" --stat cross
    refuses 2 "does not go with --stat j" lnet-kfunc "$town" --stat j --metric euclidean
    refuses 2 "has a unit" lnet-kfunc "$town" --metric cost:aadt --r-max 1km
    refuses 2 "does not use marks" lnet-kfunc "$town" --null relabel --sim 9
    refuses 1 "--oneway" lnet-kfunc "$town" --metric directed
}

@test "an intensity from the same events is estimated anew in each simulation, or the test is refused" {
    local method
    for method in heat 'heat --adaptive' sum 'convolution --kernel uniform' split; do
        # shellcheck disable=SC2086
        lnet-density -q "$town" --method $method --bandwidth 150 --leave-one-out -o smooth.json
        # Random events give K = r only if the intensity is their own.
        lnet-kfunc -q smooth.json --lambda density_loo --null csr --sim 3 -o anew.json
        holds '.summary.kfunc.lambda_estimated_anew and (.tables.kfunc | .expected[-1] / .r[-1] | near(1; 0.1))' anew.json
    done
    says "is estimated anew in each simulation" lnet-kfunc smooth.json --lambda density_loo --sim 3 --report
    lnet-density -q "$town" --weight harm --leave-one-out -o weighted.json
    refuses 2 "cannot repeat" lnet-kfunc weighted.json --lambda density_loo --sim 3
}
