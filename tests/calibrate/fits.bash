# shellcheck shell=bash disable=SC2016  # the variables are jq's, or the pipeline's
# The intervals and tests of lnet-fit beyond the plain models: the second table of ACCURACY in
# lnet-models(7), and that of lnet-methods(7). Each edge has a number z from 0 to 1.
with_z='.tables.edges |= (.z = [range(.from | length) | (. * 12.9898 | sin) * 43758.5453 | . - floor])'
lnet-sim grid --side 20 | jq -c "$with_z" >square.json
jq -c "$with_z" chicago.json >streets.json

# frail SEED DOCUMENT: gives each edge a factor g from the gamma distribution of mean 1 and shape 2.
frail() {
    jq -c --argjson seed "$1" '.tables.edges |= (.g = [range(.from | length) | [., . + 0.37]
        | map((. * 7.1234 + $seed * 78.233 | sin) * 43758.5453 | . - floor | log) | add / -2])' "$2"
}
export -f frail
fit='lnet-fit -q --threads 1 --lixel 500 --seed $seed'
trend="--intensity '0.006 * exp(x / 1500)' --seed \$seed"
slope='(.tables.coefficients | .estimate[1] * 1500, (.lower[1] * 1500 <= 1 and .upper[1] * 1500 >= 1))'

# covers NAME RUNS PIPELINE FILTER: the filter gives an estimate over its true value, and whether its interval covers that.
covers() {
    is_wanted "$1" || return 0
    echo "| $1 | $2 |$(means "$2" "$3" "$4")"
}
# key NAME TRUTH: such a filter for a number of the summary.
key() { echo "(.summary.fit | .$1 / $2, (.$1_lower <= $2 and .$1_upper >= $2))"; }

printf '| Model: what is estimated | Runs | Share of the truth | Coverage | Share of the truth | Coverage |\n|---|--:|--:|--:|--:|--:|\n'
covers "Negative binomial (theta 2): slope, theta" 200 "frail \$seed square.json |
    lnet-sim poisson --intensity '0.006 * g * exp(x / 1500)' --seed \$seed | $fit '~ x' --model negbin" "$slope, $(key theta 2)"
covers "Prediction for z = z / 2: ratio" 200 "lnet-sim poisson square.json --n 900 --intensity 'exp(z)' --seed \$seed | $fit '~ z' --predict 'z = z / 2'" \
    '(.tables.edges.z | (map(. / 2 | exp) | add) / (map(exp) | add)) as $t | .summary.fit.prediction | .ratio / $t, (.lower <= $t and .upper >= $t)'
for model in 'Thomas cox-thomas 40 2' 'Matérn cox-matern 80 2' 'Log-Gaussian lgcp 80 1'; do
    read -r title name radius variance <<<"$model"
    covers "$title Cox ($radius, $variance): radius, variance" 100 "lnet-sim $name square.json --radius $radius --variance $variance $trend |
        $fit '~ x' --model $name --r-max 200 --sim 39" "$(key radius "$radius"), $(key variance "$variance")"
done
covers "Log-Gaussian Cox (80, 1), \`--robust --sim 39\`: slope" 200 "lnet-sim lgcp square.json --radius 80 --variance 1 $trend |
    $fit '~ x' --robust --sim 39" "$slope"
wave="lnet-sim poisson square.json --n 900 --intensity 'exp(0.5 * sin(6 * z))' --seed \$seed"
# The true intensity of each lixel is $truth. The estimate is that of the geometric mean, and coverage is averaged over the lixels.
on_lixels='(.tables.lixels | [.fit, .fit_lower, .fit_upper, $truth] | transpose
    | (map(.[0] / .[3] | log) | add / length | exp), (map(select(.[1] <= .[3] and .[2] >= .[3])) | length) / length)'
covers "Spline of 0.5 sin(6 z): each lixel's rate" 200 "$wave | $fit '~ s(z)'" \
    "(.tables.edges.z | map(. * 6 | sin / 2 | exp) | (9 / add) as \$c | map(. * \$c)) as \$truth | $on_lixels"
covers "Smooth intensity of sin(x / 300): each lixel's rate" 200 "lnet-sim poisson square.json --intensity '0.01 * exp(sin(x / 300))' --seed \$seed | $fit '~ s(network)'" \
    "(.tables | .vertices.x as \$x | .edges | [.from, .to] | transpose | map((\$x[.[0]] + \$x[.[1]]) / 600 | sin | exp / 100)) as \$truth | $on_lixels"
jq -c '.tables | .vertices as $v | (.edges | [.from, .to] | transpose | map([$v.x[.[]], $v.y[.[]]] | ((.[0] + .[1]) / 2) as $x | ((.[2] + .[3]) / 2) as $y
    | [$x / 400, $y / 250, ($x + $y) / 200, ($x - $y) / 120, $x / 50, $y / 37] | map(sin) | add * 0.4 | exp / 100))' square.json >rough.json
jq -c --slurpfile rough rough.json '.tables.edges.rough = $rough[0]' square.json >waves.json
covers "Smooth intensity of six waves, 230 to 2,500 long: each lixel's rate" 200 "lnet-sim poisson waves.json --intensity rough --seed \$seed | $fit '~ s(network)'" \
    ".tables.edges.rough as \$truth | $on_lixels"
covers "Log-Gaussian Cox (80, 1), with \`s(network)\`: slope of z" 200 "lnet-sim lgcp square.json --radius 80 --n 900 --intensity 'exp(z)' --seed \$seed |
    $fit '~ z + s(network)' --model negbin" '.tables.coefficients | .estimate[1], (.lower[1] <= 1 and .upper[1] >= 1)'
covers "Local fits: a slope of z that is 1 everywhere" 200 "lnet-sim poisson square.json --n 2000 --intensity 'exp(z + sin(x / 600))' --seed \$seed |
    $fit '~ z' --local --sim 0" '.tables.lixels | (.fit_local_1 | add / length),
    ([.fit_local_1, .fit_local_1_se] | transpose | (map(select((.[0] - 1 | fabs) <= 1.96 * .[1])) | length) / length)'
for gamma in 0.4 1.5; do
    covers "Markov ($gamma): slope, gamma" 200 "lnet-sim markov square.json --radius 30 --gamma $gamma $trend | $fit '~ x' --model markov --radius 30" \
        "$slope, (.tables.coefficients | .rate_ratio[2] / $gamma, (.rate_ratio_lower[2] <= $gamma and .rate_ratio_upper[2] >= $gamma))"
done

# tests NAME P-VALUE FIT NULL ALTERNATIVE WORDS: the last three are pipelines that simulate, and words for the second.
tests() {
    is_wanted "$1" || return 0
    local filter="(.summary.fit + {tables} | $2) <= 0.05"
    echo "| $1 |$(means 400 "$4 --seed \$seed | $fit $3" "$filter")$(means 100 "$5 --seed \$seed | $fit $3" "$filter") $6 |"
}
events='lnet-sim poisson streets.json --n 500 --intensity'
frail_events='frail $seed streets.json | lnet-sim poisson --n 500 --intensity'
printf '\n| Test | Level | Power | Against |\n|---|--:|--:|---|\n'
tests "Negative binomial against Poisson" .poisson.p_value "'~ z' --model negbin" "$events 'exp(z)'" "$frail_events 'sqrt(g) * exp(z)'" "edges whose rates vary by 36%"
tests "Negative binomial, likelihood ratio" .against.p_value "'~ z' --model negbin --against '~ 1'" "$frail_events g" "$frail_events 'g * exp(0.6 * z)'" "a slope of 0.6"
tests "Q-Q plot" .check.qq "'~ z' --check --sim 99" "$events 'exp(z)'" "$frail_events 'g * exp(z)'" "edges whose rates vary by 71%"
tests "Lurking variable, in the formula" .check.lurking.z "'~ z' --check --sim 99" "$events 'exp(z)'" "$events 'exp(z - 2 * (z - 0.5)^2)'" "a missing term -2 (z - 0.5)^2"
tests "Lurking variable, another" .check.lurking.x "'~ z' --check --lurking x --sim 99" "$events 'exp(z)'" "$events 'exp(z + x / 2500)'" "a missing term x / 2500"
tests "Lurking variable, negative binomial" .check.lurking.x "'~ z' --model negbin --check --lurking x --sim 99" "$frail_events 'g * exp(z)'" "$frail_events 'g * exp(z + x / 2000)'" "a missing term x / 2000"
tests "Spline against a line" '.tables.smooths.p_value[0]' "'~ s(z)'" "$events 'exp(z)'" "$events 'exp(z - 2 * (z - 0.5)^2)'" "a missing term -2 (z - 0.5)^2"
tests "Spline against a line, negative binomial" '.tables.smooths.p_value[0]' "'~ s(z)' --model negbin" "$frail_events 'g * exp(z)'" "$frail_events 'g * exp(z - 3 * (z - 0.5)^2)'" "a missing term -3 (z - 0.5)^2"
varying="$events 'exp(z * (x / 400 - 0.5))'"
words="a slope of x / 400 - 0.5"
tests "Local slope" .local.p_value "'~ z' --local --sim 199" "$events 'exp(z)'" "$varying" "$words"
tests "Local slope, where the rate varies" .local.p_value "'~ z' --local --sim 199" "$events 'exp(z + sin(x / 200))'" "$events 'exp(z * (x / 400 - 0.5) + sin(x / 200))'" "$words"
tests "Local slope, where edges vary by 71%" .local.p_value "'~ z' --local --sim 199" "$frail_events 'g * exp(z)'" "$frail_events 'g * exp(z * (x / 400 - 0.5))'" "$words"
tests "Local rate" '.tables.variation.p_value[0]' "'~ z' --local --sim 199" "$events 'exp(z)'" "$events 'exp(z + x / 1500)'" "a missing term x / 1500"
tests "Markov interaction" '.tables.coefficients.p_value[2]' "'~ z' --model markov --radius 30" "$events 'exp(z)'" "lnet-sim markov streets.json --n 500 --radius 30 --gamma 0.8" "a gamma of 0.8"
