#!/usr/bin/env bats
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

setup_file() { build_town; }

@test "statistics and curves equal the reference" {
    for name in simplenet chicago dendrite spiders; do
        build_shared "$name"
        reference=$shared/reference/$name/covariate.json
        bandwidth=$(jq .rhohat.bw "$reference")
        for method in ratio reweight; do
            lnet-rho -q x "$name.json" --method $method --bandwidth "$bandwidth" --steps 511 |
                holds '$r[0] as $r | (.tables.rho | [.rho[($r.rhohat[$method].z[] - .z[0]) / (.z[1] - .z[0]) | round]] | gap($r.rhohat[$method].exact) < 1e-9) and (.summary.rho
                    | [.berman_z1, .berman_z2, .ks, .auc_ties_above]
                    | gap([$r.berman_Z1.exact.statistic, $r.berman_Z2.exact.statistic, $r.ks.exact.statistic, $r.auc.exact]) < 1e-9)' \
                    --slurpfile r "$reference" --arg method $method
        done
    done
    slopes=$(lnet-fit -q '~ x + y' chicago.json | jq -r '.tables.coefficients.estimate | "(\(.[1])) * x + (\(.[2])) * y"')
    lnet-rho -q "$slopes" chicago.json --summary |
        holds '.auc | near($r[0].auc_linear_model.exact; 1e-6)' --slurpfile r "$shared/reference/chicago/covariate.json"
}

@test "ties count half, and the AUC is the area under the ROC curve" {
    planar star.json '0 0,10 0;0 0,0 20;0 0,-10 0' 1,0 2,0 3,0 0,5
    jq '.tables.edges.flow = [3, 2, 1]' star.json | lnet-rho -q flow | holds '(.summary.rho.auc | near((3 * 0.875 + 0.5) / 4; 1e-12)) and
        (.tables.roc as $c | [range(1; $c.roads | length) | ($c.roads[.] - $c.roads[. - 1]) * ($c.events[.] + $c.events[. - 1]) / 2] | add | near(0.78125; 1e-12))'
}

@test "traffic explains the example, and nothing more once it is the null" {
    lnet-rho -q 'log(aadt)' "$town" --summary | holds '.p_value < 1e-6 and .auc > 0.6'
    lnet-sim poisson "$town" --intensity aadt --n 500 | lnet-rho -q aadt --null intensity:aadt --sim 99 --summary | holds '.p_value > 0.02'
}

@test "a covariate must be a number that varies" {
    refuses 1 "is text" lnet-rho class "$town"
    refuses 1 "the same everywhere" lnet-rho '0 * aadt' "$town"
    refuses 1 "at the events only" lnet-rho harm "$town"
}

@test "shards keep their covariate" {
    for part in 1 2; do lnet-rho -q 'log(aadt)' "$town" --sim 39 --shard $part/2 -o part-$part.json; done
    lnet-merge -q part-*.json | cmp - <(lnet-rho -q 'log(aadt)' "$town" --sim 39)
    lnet-rho -q x "$town" --sim 39 --shard 2/2 -o part-2.json
    refuses 1 "log(aadt)" lnet-merge part-*.json
}

@test "the words follow a trend in either direction, and name the null" {
    lnet-sim uniform "$town" --intensity aadt -o rising.json
    lnet-sim uniform "$town" --intensity '1 / aadt' -o falling.json
    says "The rate of events depends on aadt (" lnet-rho aadt rising.json --report
    [[ ${output//$'\n'/ } =~ random\ place\ [6-9][0-9] ]]
    says "The rate of events depends on aadt (" lnet-rho aadt falling.json --report
    [[ ${output//$'\n'/ } =~ random\ place\ [1-3][0-9] ]]
    says "no evidence that the rate of events depends on aadt, beyond what aadt explains" lnet-rho aadt rising.json --null intensity:aadt --report
    says "The rate of events depends on aadt, beyond what aadt explains" lnet-rho aadt falling.json --null intensity:aadt --report
}
