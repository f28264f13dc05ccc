#!/usr/bin/env bats
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

setup_file() { build_town; }

# matches NAME CASE: the fit on standard input is the reference's.
matches() {
    holds '$r[0][$case].exact as $e | .tables.coefficients as $c
        | ([$c.estimate, [$e.coef], $c.se, [$e.se] | flatten] | transpose
            | all((.[0] - .[1] | fabs) <= 1e-6 * .[3] and (.[2] / .[3] - 1 | fabs) <= 1e-6))
        and (.summary.fit | (.loglik | near($e.logLik; 1e-9)) and (.aic | near($e.AIC; 1e-9)))' \
        --slurpfile r "$shared/reference/$1/models.json" --arg case "$2"
}

@test "fits and tests between them equal the reference" {
    for name in simplenet chicago dendrite spiders; do
        build_shared "$name"
        lnet-fit -q '~ 1' "$name.json" | matches "$name" constant
        lnet-fit -q '~ x + y' "$name.json" | matches "$name" linear
        lnet-fit -q '~ polynom(x, y, 2)' --against '~ y + x' "$name.json" -o quadratic.json
        matches "$name" quadratic <quadratic.json
        holds '$r[0].anova.exact as $e | .summary.fit | .against.df == 3 and (.against.p_value | near($e.p[1]; 1e-6))' \
            --slurpfile r "$shared/reference/$name/models.json" quadratic.json
    done
    lnet-fit -q '~ x' --mark type chicago.json | matches chicago multitype
    jq '.tables.edges.z = [range(.tables.edges.from | length) % 3]' chicago.json | lnet-fit -q '~ z' | matches chicago segment_covariate
}

@test "coordinates in the millions change no fit" {
    build_shared chicago
    jq '.tables.vertices.x[] += 4e6 | .tables.vertices.y[] += 7e6' chicago.json | lnet-fit -q '~ polynom(x, y, 2)' |
        holds '$r[0].quadratic.exact as $e | (.summary.fit.loglik | near($e.logLik; 1e-9)) and (.tables.coefficients.estimate[5] | near($e.coef[5]; 1e-6))' \
            --slurpfile r "$shared/reference/chicago/models.json"
}

@test "a factor's rates, a junction's mass and an offset have their closed forms" {
    planar star.json '0 0,10 0;0 0,0 20;0 0,-10 0' 1,0 2,0 3,0 4,0 0,5 -5,0
    jq '.tables.edges += {kind: ["b", "a", "a"], flow: [2, 1, 1]}' star.json >kinds.json
    lnet-fit -q '~ kind' kinds.json | holds '.tables | (.coefficients | .term == ["(Intercept)", "kindb"]
        and (.rate_ratio | gap([2 / 30, 6]) < 1e-12) and (.se | gap([0.5, 0.75 | sqrt]) < 1e-7))
        and (.events.fit[0] | near(0.4; 1e-12)) and (.edges.fit_expected | gap([4, 4 / 3, 2 / 3]) < 1e-12)'
    lnet-fit -q '~ offset(log(flow))' kinds.json | holds '.tables.coefficients.rate_ratio[0] | near(6 / 50; 1e-12)'
    planar heaped.json '0 0,10 0;0 0,0 20;0 0,-10 0' 0,0 0,0 0,0 4,0 0,5
    lnet-fit -q '~ 1' --junction-mass heaped.json | holds '.tables | (.vertices.fit_mass | add | near(3; 1e-12)) and (.lixels.fit[0] | near(0.05; 1e-12))'
}

@test "formulas multiply out as in R" {
    terms() { lnet-fit --literal -q "$1" "$town" | jq -r '.tables.anova.term | join(" ")'; }
    [[ $(terms '~ x * y + log(aadt)') == 'x y log(aadt) x:y' ]]
    [[ $(terms '~ (x + y + aadt)^2 - y:x') == 'x y aadt x:aadt y:aadt' ]]
    [[ $(terms '~ poly(aadt, 2) + factor(speed)') == 'aadt I(aadt^2) factor(speed)' ]]
}

@test "separate coefficients are the fits of each type alone" {
    lnet-fit --literal -q '~ x' --mark year --separate "$town" -o both.json
    for year in 2023 2024 2025; do
        lnet-build -q "$example/roads.geojson" "$example/accidents.csv" --where "date LIKE '$year%'" | lnet-fit --literal -q '~ x' --summary
    done >each.json
    holds '.summary.fit | (.loglik | near($each | map(.loglik) | add; 1e-10)) and .types.df == 2' --slurpfile each each.json both.json
}

@test "planted parameters come back" {
    lnet-sim grid --side 30 -o grid.json
    lnet-sim poisson grid.json --intensity '0.01 * exp(x / 1000)' | lnet-fit -q '~ x' |
        holds '.tables.coefficients | (.estimate[1] - 0.001 | fabs) < 3 * .se[1] and .se[1] < 2e-5'
    lnet-sim strauss grid.json --intensity 0.03 --radius 30 --gamma 0.4 | lnet-fit -q '~ 1' --model strauss --radius 30 |
        holds '(.summary.fit | (.gamma | near(0.4; 0.15)) and .aic == null) and (.tables.coefficients.rate_ratio[0] | near(0.03; 0.15))'
    lnet-sim hardcore grid.json --intensity 0.03 --radius 30 | lnet-fit -q '~ 1' --model hardcore --radius 30 |
        holds '.tables.coefficients.rate_ratio[0] | near(0.03; 0.1)'
    for model in cox-thomas cox-matern lgcp; do
        lnet-sim $model grid.json --n 4000 --radius 50 --variance 1.5 | lnet-fit -q '~ 1' --model $model --r-max 250 --summary |
            holds '(.radius | near(50; 0.3)) and (.variance | near(1.5; 0.3))'
    done
}

@test "a Markov model's pseudolikelihood has its closed form, and planted values come back" {
    # One more event makes one more close pair on 0-25, 32-48, 52-68 and 80-100, two on 48-52, and none on the other 19.
    planar line.json '0 0,100 0' 10,0 15,0 42,0 58,0 90,0
    lnet-fit -q '~ 1' --model markov --radius 10 line.json | holds '.tables.coefficients.rate_ratio as [$beta, $gamma]
        | [25 + 16 + 16 + 20, 4, 19] as [$one, $two, $none]
        | ($beta * ($none + $one * $gamma + $two * $gamma * $gamma) | near(5; 1e-7)) and ($beta * $gamma * ($one + 2 * $two * $gamma) | near(2; 1e-7))'
    lnet-sim grid --side 30 -o grid.json
    for gamma in 0.4 1.5; do
        lnet-sim markov grid.json --intensity 0.015 --radius 30 --gamma $gamma | lnet-fit -q '~ 1' --model markov --radius 30 -o fit.json
        holds '(.summary.fit.gamma | near($gamma; 0.15)) and (.tables.coefficients.rate_ratio[0] | near(0.015; 0.15))' --argjson gamma $gamma fit.json
    done
    lnet-plot fit:conditional -o rate.svg <fit.json
    says "are on junctions, which the model never allows" lnet-fit '~ 1' --model markov --radius 30 "$town" --report
}

@test "the cell process has Poisson's K, and the mosaic and the tree's field cluster" {
    planar line.json '0 0,100000 0' 1,0
    excess() { lnet-sim "$@" line.json --n 20000 | lnet-kfunc -q --r-max 50 --steps 1 | jq '.tables.kfunc.observed[1] / 50'; }
    excess cell | holds 'near(1; 0.03)'
    # The mean of 1 + exp(-r/50), and of exp(0.5 exp(-r/50)), up to 50.
    excess switzer --radius 50 | holds 'near(1.632; 0.07)'
    excess lgcp-tree --radius 50 --variance 0.5 | holds 'near(1.378; 0.07)'
    refuses 1 "no loops" lnet-sim lgcp-tree "$town" --radius 50
}

@test "the lasso keeps real covariates, and every penalty's path ends near the plain fit" {
    lnet-fit --literal -q '~ log(aadt) + x + y' "$town" -o plain.json
    for penalty in lasso ridge elastic-net; do
        lnet-fit --literal -q '~ log(aadt) + x + y' --penalty $penalty --choose cv "$town" |
            holds '.tables | .coefficients.se[1] == null and .coefficients.estimate[1] > 0.3 and (.path.estimate[-3] | near($p[0].tables.coefficients.estimate[1]; 0.02))' --slurpfile p plain.json
    done
    lnet-fit --literal -q '~ log(aadt) + x + y' --penalty lasso "$town" | holds '.tables.path.estimate | .[0:3] == [0, 0, 0] and .[3] > 0 and .[4:6] == [0, 0]'
}

@test "other tools take the fit as an intensity" {
    lnet-fit --literal -q '~ log(aadt)' "$town" -o fit.json
    holds '.tables.lixels | [.start, .end, .fit] | transpose | map((.[1] - .[0]) * .[2]) | add | near(988; 1e-9)' fit.json
    # Poisson events of the intensity that K allows for have K(r) = r, and the town's planted clusters far more.
    lnet-kfunc -q fit.json --lambda fit --null intensity:fit --r-max 100 --sim 19 | holds '(.tables.kfunc.expected[-1] | near(100; 0.03))
        and (.summary.kfunc | .p_value == 1 / 20 and [.departures[].direction] == ["clustered"])'
    lnet-sim poisson fit.json --intensity fit | holds '.tables.events.edge | length | near(988; 0.15)'
}

@test "clustered events bring a warning, and robust errors are larger" {
    says "add --robust" lnet-fit --literal '~ log(aadt)' "$town" --report
    lnet-fit -q '~ x' --literal "$town" | lnet-fit -q '~ x' --literal --robust --as robust | holds '.tables | .robust.se[1] > .coefficients.se[1]'
}

@test "a model that cannot be fitted names the term" {
    refuses 1 "did you mean 'aadt'" lnet-fit '~ log(addt)' "$town"
    jq '.tables.edges |= (.aadt[3] = null | .speed[4] = 0)' "$town" >holes.json
    refuses 1 "'aadt' is missing on edge 3" lnet-fit '~ log(aadt)' holes.json
    refuses 1 "'log(speed)' is not a finite number on edge 4, where speed is 0" lnet-fit '~ log(speed)' holes.json
    refuses 1 "'I(2 * x - y)' is collinear with x, y" lnet-fit '~ x + aadt + y + I(2 * x - y)' "$town"
    planar star.json '0 0,10 0;0 0,0 20;0 0,-10 0' 1,0 2,0 0,5
    jq '.tables.edges += {kind: ["a", "a", "b"], base: ["b", "b", "a"], flow: [2, 2, 1]}' star.json >kinds.json
    refuses 1 "no events where 'kindb'" lnet-fit '~ kind' kinds.json
    refuses 1 "'baseb' grows without end" lnet-fit '~ base' kinds.json
    refuses 1 "'flow' grows without end" lnet-fit '~ y + flow' kinds.json
    refuses 2 "starts with ~" lnet-fit 'x + y' "$town"
    refuses 2 "write I(x^2)" lnet-fit '~ x^2' "$town"
}

@test "a part of a year is compared with whole ones by its rate" {
    lines_file roads.csv '0 0,1000 0'
    # One event a day, from 2023 to the end of March 2025.
    { echo x,y,date,Yr && jq -nr 'range(821) | "\(. + 1),0," + (1672531200 + . * 86400 | strftime("%Y-%m-%d,%Y"))'; } >events.csv
    lnet-build -q --crs none roads.csv events.csv --time date -o daily.json
    for mark in year Yr quarter month_of_year weekday; do
        lnet-fit -q '~ 1' --mark $mark daily.json | holds '.tables | (.coefficients.rate_ratio[1:] | all(near(1; 1e-9)))
            and (.lixels.fit[0] | near(0.821; 1e-9))'
    done
    says "2025 has 90 days of data, and 2024 has 366" lnet-fit '~ 1' --mark year daily.json --report
    says "2025 has 90 days of data" lnet-density --by year daily.json --report
}

@test "the words follow a slope in either direction, and name the better model" {
    lnet-sim uniform "$town" --n 2000 --intensity 'aadt^0.5' -o rising.json
    lnet-sim uniform "$town" --n 2000 --intensity '1 / aadt^0.5' -o falling.json
    says "multiplies the rate by 1.6" lnet-fit '~ log(aadt)' rising.json --report
    says "multiplies the rate by 0." lnet-fit '~ log(aadt)' falling.json --report
    says "Beside ~ 1, this model has 1 more coefficient and a deviance lower" lnet-fit '~ log(aadt)' --against '~ 1' rising.json --report
    says "Beside this model, ~ log(aadt) has 1 more coefficient" lnet-fit '~ 1' --against '~ log(aadt)' rising.json --report
    [[ $output == *"it fits better"* && $output != *"no evidence"* ]]
    says "no evidence that it fits better" lnet-fit '~ log(aadt) + y' --against '~ log(aadt)' rising.json --report
    says "deviance higher by" lnet-fit '~ x + y' --against '~ log(aadt)' rising.json --report
    says "is the same as" lnet-fit '~ x' --against '~ I(2 * x)' rising.json --report
    planar heaped.json '0 0,10 0;0 0,0 20;0 0,-10 0' 0,0 0,0 0,0 4,0 0,5
    says "a junction has as many events as 60" lnet-fit '~ 1' --junction-mass heaped.json --report
}
