#!/usr/bin/env bats
# One tool's estimate as another's intensity or covariate.
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

typed=$BATS_FILE_TMPDIR/typed.json

setup_file() {
    build_town
    lnet-sim uniform "$town" --n 1500 | jq -c '.tables.events |= (.kind = [range(1500) % 3] | .five = [range(1500) | 5])' >"$typed"
}

# k_is_r ARGUMENTS: of lnet-kfunc, for the document on standard input.
k_is_r() { lnet-kfunc -q --r-max 200 --steps 1 "$@" | holds '.tables.kfunc.observed[1] | near(200; 0.08)'; }

# As version 0.1.0 saved it.
undeclared() { jq -c 'del(.summary[].intensity_of)' "$@"; }

@test "reading restores what release 0.1.0 did not say of its intensities" {
    lnet-fit -q '~ x' --junction-mass "$town" | lnet-fit -q '~ x' --mark user --separate --as apart |
        lnet-density -q --weight harm --bandwidth 300 -o today.json
    cmp <(undeclared today.json | lnet-spacing -q | jq -S 'del(.history)') <(lnet-spacing -q <today.json | jq -S 'del(.history)')
}

@test "a fit by types is the intensity of all the events, or of each type" {
    lnet-fit -q '~ 1' --mark kind "$typed" -o shared.json
    k_is_r --lambda fit <shared.json
    undeclared shared.json | k_is_r --lambda fit
    k_is_r --lambda fit --stat cross --mark kind --from 0 <shared.json
    # One type lies in the west, and two in the east.
    jq -c '.tables.events |= ((.x | add / length) as $mid | .kind = [.x | to_entries[]
        | if (.key * 0.618034 | . - floor) < 1 / (1 + ((.value - $mid) / 500 | exp)) then 0 else 1 + .key % 2 end])' "$typed" |
        lnet-fit -q '~ poly(x, 2)' --mark kind --separate -o apart.json
    k_is_r --lambda fit <apart.json
    k_is_r --lambda fit --stat cross --mark kind --from 0 <apart.json
    undeclared apart.json | k_is_r --lambda fit --stat cross --mark kind --from 1,2
    refuses 2 "another shape for each kind" lnet-kfunc apart.json --lambda fit --stat cross --mark kind --from 0 --sim 9
}

@test "a covariate and a weighted density are scaled to the events" {
    jq -c '.tables |= (.edges.level = (.edges.from | map(5000)) | .events.level = (.events.edge | map(5000)))' "$typed" >level.json
    k_is_r --lambda level <level.json
    says "scaled to 1,500 events" lnet-kfunc level.json --lambda level --report
    lnet-density -q "$typed" --weight five --bandwidth 300 --leave-one-out -o weighted.json
    k_is_r --lambda density_loo <weighted.json
    undeclared weighted.json | k_is_r --lambda density_loo
    for tool in 'kfunc --lambda density_loo' 'clutter --lambda density' 'clutter --lambda density --null csr' \
        'sim poisson --intensity density' 'density --exposure density --as rate'; do
        # shellcheck disable=SC2086
        says "weighted by five" lnet-$tool weighted.json --report
    done
}

@test "what is no intensity, or cannot be simulated, is refused" {
    lnet-fit -q '~ x' "$typed" | lnet-density -q --method fused --penalty 3 -o both.json
    refuses 1 "as 'fit' is" lnet-kfunc both.json --lambda fit_expected
    refuses 1 "as 'fit' is" lnet-voronoi-csr both.json --null intensity:fit_expected
    refuses 2 "cannot repeat" lnet-kfunc both.json --lambda density --sim 9
    refuses 2 "would not hold" lnet-kfunc both.json --null intensity:density --sim 9
    refuses 2 "no test is made" lnet-rho y both.json --null intensity:density --sim 9
    says "does not look like events per unit length" lnet-kfunc "$town" --lambda harm --report
    refuses 2 "at the events only" lnet-kfunc "$town" --lambda harm --sim 9
}

@test "the masses of junctions are part of a fit" {
    lnet-fit -q '~ log(aadt)' --junction-mass "$town" -o mass.json
    for document in mass.json <(undeclared mass.json); do
        lnet-sim uniform "$document" --intensity fit --n 20000 | lnet-fit -q '~ log(aadt)' --junction-mass |
            holds '.tables.coefficients.estimate[1:] | gap($m[0].tables.coefficients.estimate[1:]) < 0.01' --slurpfile m mass.json
    done
    lnet-sim poisson mass.json --intensity fit --summary | holds '.events | near(988; 0.1)'
    lnet-voronoi-csr -q mass.json --null intensity:fit | holds '.tables.tiles.expected | add | near(988; 1e-4)'
    lnet-lisna -q mass.json --null intensity:fit --sim 9 --summary | holds '.p_value > 0'
    # Events of the junction null itself follow its simulations, under either null.
    lnet-sim uniform <(lnet-fit -q '~ 1' --junction-mass "$town") --intensity fit | lnet-fit -q '~ 1' --junction-mass -o even.json
    for null in junction intensity:fit; do
        lnet-kfunc -q even.json --lambda fit --null $null --r-max 200 --steps 2 --sim 19 |
            holds '.tables.kfunc | (.observed[0] / .expected[0] | near(1; 0.25)) and (.observed[2] / .expected[2] | near(1; 0.04))'
    done
}

@test "under another null than its own, a fit is made anew in each simulation" {
    lnet-sim uniform "$town" --intensity 'aadt^0.6' | lnet-fit -q '~ log(aadt)' |
        lnet-kfunc -q --lambda fit --null csr --r-max 200 --steps 1 --sim 9 |
        holds '.summary.kfunc.lambda_estimated_anew and (.tables.kfunc.expected[1] | near(200; 0.03))'
}

@test "a covariate made from the same events is not tested" {
    lnet-density -q "$typed" --bandwidth 60 | lnet-fit -q '~ x + y' | lnet-dist -q --targets junctions -o made.json
    for covariate in fit 'log(density)'; do
        says "made from these same events" lnet-rho "$covariate" made.json --report
        lnet-rho -q "$covariate" made.json --summary | holds '.p_value == null and all(.tests[]; .p_value == null) and .auc > 0.5'
    done
    refuses 2 "leave out --sim" lnet-rho fit made.json --sim 9
    says "made from these same events" lnet-fit '~ log(density)' made.json --report
    lnet-fit -q '~ log(density)' --against '~ 1' made.json |
        holds '.summary.fit.against.p_value == null and .tables.anova == null and .tables.coefficients.p_value == [null, null]'
    lnet-rho -q dist made.json --summary | holds '.p_value > 0'
}
