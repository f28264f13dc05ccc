#!/usr/bin/env bats
# Checking a fit, predicting from it, and its bootstrap.
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"
# shellcheck source=chain.bash
source "$BATS_TEST_DIRNAME/chain.bash"

setup_file() { build_town; }

# spatstat.linnet 3.0-6: residuals() and influence() of as.ppm(lppm(unmark(chicago) ~ x + y, eps = 0.5)).
@test "Pearson's residual and each event's influence are spatstat's" {
    build_shared chicago
    lnet-fit -q '~ x + y' chicago.json --check --sim 0 | holds '(.summary.fit.check.pearson | near(-14.56452825; 1e-6))
        and (.tables.events.fit_influence[:4] | gap([0.006699342093, 0.009562597392, 0.008473430495, 0.006068808044]) < 1e-6)
        and (.tables.lixels.fit_leverage | add | near(3; 1e-7))'
}

# R's hatvalues() and cooks.distance(), of glm and of glm.nb.
@test "the lixels' leverage and influence are R's" {
    chain "$counts" >chain.json
    lnet-fit -q '~ log(flow) + kind' --lixel 100 --check chain.json | holds '.tables | .influence.edge[0] == 14 and (.lixels
        | ([.fit_leverage[0, 1, 14]] | gap([0.1479144782, 0.1751873324, 0.3205131215]) < 1e-7)
        and ([.fit_influence[0, 1, 14]] | gap([0.0419034446, 0.1263520867, 3.5710632461]) < 1e-7))'
    lnet-fit -q '~ log(flow) + kind' --model negbin --lixel 100 --check chain.json | holds '.tables.lixels
        | ([.fit_leverage[0, 1, 14]] | gap([0.3933121685, 0.2569221235, 0.1804354243]) < 1e-6)
        and ([.fit_influence[0, 1, 14]] | gap([0.13344529796, 0.11227652551, 0.07137418329]) < 1e-6)'
}

@test "cumulative and partial residuals are the sums that define them" {
    chain "$counts" | lnet-fit -q '~ log(flow)' --lixel 100 --check | holds '.tables as $t
        | [$t.edges | [.flow, $counts, .fit_expected, .length] | transpose[] | {z: .[0], n: .[1], mean: .[2], length: .[3]}] as $roads
        | ($roads | (map((.z | log) * .length) | add) / (map(.length) | add)) as $centre
        | ($t.lurking.observed | gap([$t.lurking.z[] as $top | $roads | map(select(.z <= $top) | .n - .mean) | add]) < 1e-5)
        and ($t.partial.fitted | gap([$t.partial.z[] | (. - $centre) * $t.coefficients.estimate[1]]) < 1e-9)
        and (first(range(1; 16) as $n | $roads[:$n] | select((map((.z | log) * .mean) | add) / (map(.mean) | add) | near($t.partial.z[0]; 1e-9)))
            | (map(.n) | add) / (map(.mean) | add) - 1 | near($t.partial | .partial[0] - .fitted[0]; 1e-9))' \
        --argjson counts "[${counts// /,}]"
}

@test "the residual maps of a constant fit are the density less that constant" {
    lnet-density -q "$town" --bandwidth 150 --lixel 40 | lnet-fit --literal -q '~ 1' --check --bandwidth 150 --sim 0 |
        holds '.tables.lixels | .fit[0] as $rate | (.density | map(. - $rate)) as $rest
            | (.fit_raw | gap($rest) < 2e-3) and (.fit_pearson | gap($rest | map(. / ($rate | sqrt))) < 2e-3)'
}

@test "the checks find a missing term and clusters, and pass the true model" {
    lnet-sim poisson "$town" --n 2000 --intensity 'aadt^0.6 * exp(2 * (speed > 30))' -o two.json
    lnet-fit -q '~ 1' --check --lurking aadt two.json --summary | holds '.check | .lurking.aadt <= 0.05 and .qq <= 0.05'
    lnet-fit -q '~ log(aadt) + I(speed > 30)' --check two.json --threads 1 -o one.json
    holds '.summary.fit.check | .lurking.aadt > 0.05 and .qq > 0.05' one.json
    lnet-fit -q '~ log(aadt) + I(speed > 30)' --check two.json --threads 3 | cmp - one.json
    says "not spread as they should be" lnet-fit '~ log(aadt)' --check --mark year --junction-mass "$town" --report
    for view in raw pearson lurking lurking2 partial qq leverage influence; do lnet-plot "fit:$view" -o view.svg <one.json; done
}

@test "a prediction has its closed form" {
    lnet-fit --literal -q '~ log(aadt)' --predict 'aadt = aadt / 2' --robust "$town" | holds '.tables as $t | $t.coefficients as $c
        | (.summary.fit.prediction | [.ratio, .lower, .upper] | gap([$c.estimate[1], $c.upper[1], $c.lower[1] | pow(0.5; .)]) < 1e-9)
        and ($t.lixels.fit_predicted | gap($t.lixels.fit | map(. * pow(0.5; $c.estimate[1]))) < 1e-9)'
    planar star.json '0 0,10 0;0 0,0 20;0 0,-10 0' 1,0 2,0 3,0 4,0 0,5 -5,0
    jq '.tables.edges += {kind: ["b", "a", "a"], flow: [2, 1, 1]}' star.json >kinds.json
    lnet-fit -q '~ kind' --predict "kind = 'b'" kinds.json --summary | holds '.prediction.predicted | near(16; 1e-9)'
    lnet-fit -q '~ offset(log(flow))' --predict 'flow = 2' kinds.json --summary | holds '.prediction.ratio | near(1.6; 1e-9)'
    says "has seen it only from 1 to 2" lnet-fit '~ flow' --predict 'flow = flow + 1' kinds.json --report
    refuses 1 "no road has 'A0' as its kind" lnet-fit '~ kind' --predict "kind = 'A0'" kinds.json
    refuses 1 "'flow' holds numbers" lnet-fit '~ flow' --predict "flow = 'a'" kinds.json
    refuses 1 "after --predict" lnet-fit '~ log(flow)' --predict 'flow = 0' kinds.json
    refuses 2 "'flow' is not in the formula" lnet-fit '~ kind' --predict 'flow = 2' kinds.json
    refuses 2 "is not NAME = VALUE" lnet-fit '~ flow' --predict 'flow == 2' kinds.json
}

@test "a bootstrap gives a Cox model intervals, and widens the jackknife" {
    lnet-sim grid --side 20 | lnet-sim lgcp --n 900 --radius 80 -o field.json
    lnet-fit -q '~ x' --model lgcp --r-max 200 --sim 19 field.json --summary |
        holds '.radius_lower < 80 and .radius_upper > 80 and .variance_lower < 1 and .variance_upper > 1 and .variance_upper < 3 * .variance_lower'
    lnet-fit -q '~ x' --robust field.json | lnet-fit -q '~ x' --robust --sim 19 --as wide |
        holds '.summary.wide.widening > 1 and .tables.wide.se[1] > .tables.coefficients.se[1]'
    refuses 2 "--sim goes with" lnet-fit '~ x' --sim 19 field.json
    refuses 2 "--check is for" lnet-fit '~ x' --check --model lgcp field.json
}

@test "a stray date is left out of a fit by years, with a warning" {
    jq '.tables.events.time[5] = "1900-01-01"' "$town" >stray.json
    jq '.tables.events[] |= del(.[5])' "$town" | lnet-fit -q '~ log(aadt)' --mark year -o without.json
    says "leaves out 1 event with no year" lnet-fit '~ log(aadt)' --mark year stray.json --report
    lnet-fit -q '~ log(aadt)' --mark year --check --sim 0 stray.json | holds '.summary.fit.events == 987 and (.tables
        | (.coefficients.estimate | gap($w[0].tables.coefficients.estimate) < 1e-9) and .events.fit[5] > 0
        and (.events.fit | del(.[5]) | gap($w[0].tables.events.fit) < 1e-9))' --slurpfile w without.json
}

@test "local fits find a slope that varies, and not one that is steady under a varying rate" {
    lnet-sim grid --side 20 | jq '.tables.edges |= (.z = [range(.from | length) % 7 / 6])' >square.json
    lnet-sim poisson square.json --n 4000 --intensity 'exp(z * (x / 950 - 1))' | lnet-fit -q '~ z' --local --lixel 100 --threads 1 -o varying.json
    holds '.summary.fit.local.p_value <= 0.01 and (.tables | .variation.low[1] < -0.3 and .variation.high[1] > 0.6)' varying.json
    lnet-fit -q '~ z' --local --lixel 100 --threads 3 varying.json | holds '.tables == $one[0].tables' --slurpfile one varying.json
    lnet-plot -o slope.svg <varying.json
    lnet-sim poisson square.json --n 4000 --intensity 'exp(z + x / 950)' | lnet-fit -q '~ z' --local --lixel 100 |
        holds '.tables.variation | .p_value[0] <= 0.01 and .p_value[1] > 0.05 and (.median[1] | near(1; 0.15))'
    refuses 1 "twice as many events as a window holds" lnet-fit '~ z' --local --local-events 3000 varying.json
}
