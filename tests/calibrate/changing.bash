# shellcheck shell=bash disable=SC2016,SC2154  # the variables are jq's, or set by tests/calibrate/run
# Covariates that change in time, for lnet-models(7).

# noisy NAME 'DAYS SPELLS ROADS' [FLAG]
noisy() {
    is_wanted "$1" || return 0
    echo "| $1 |$(means "${RUNS:-200}" "python3 '$here/changing.py' \$seed $2 |
        lnet-fit -q --threads 1 ${3:-} '~ log(aadt) + rain * fast + month_of_year + trend' | jq -c .tables.coefficients" \
        '. as $fit | (["log(aadt)", 0.6], ["rain", 0.2], ["rain:fast", 0.25]) as [$term, $truth] | (.term | index($term)) as $at
        | .estimate[$at] / $truth, ($fit.lower[$at] <= $truth and $truth <= $fit.upper[$at])')"
}
echo "| Noise in the log rate | Traffic | Coverage | Rain | Coverage | Rain on fast roads | Coverage |"
echo "|---|--:|--:|--:|--:|--:|--:|"
noisy "None" "0 0 0"
noisy "Days 0.4, spells 0.3, roads 0.6" "0.4 0.3 0.6"
noisy 'The same, with `--literal`' "0.4 0.3 0.6" --literal
