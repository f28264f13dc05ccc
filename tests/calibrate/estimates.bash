# shellcheck shell=bash disable=SC2016,SC2154  # the variables are the pipelines', or set by tests/calibrate/run
# The tables of lnet-estimates(7).
export helper=$here/estimates.py
[[ -e routes.json ]] || lnet-build -q "$data"/montana/{roads.geojson,crashes.csv.gz} -o routes.json
lnet-sim -q city --edges 4000 --seed 1 -o grid.json
lnet-build -q "$data/montana/roads.geojson" -o bare.json

# hidden NAME RUNS ARGUMENTS: those of estimates.py, less the seed.
hidden() {
    is_wanted "$1" || return 0
    printf '| %s |' "$1"
    means "$2" "python3 \$helper $3 \$seed | lnet-build -q - --estimate aadt | python3 \$helper score /dev/stdin" '.[]'
    echo
}
printf '| Counts kept | Error said | Error | Of the median | Bias | Bias by street | Intervals held |\n|---|--:|--:|--:|--:|--:|--:|\n'
hidden "Simulated city, streets at random" 10 "simulate grid.json aadt name 0"
hidden "Simulated city, blocks at random" 10 "simulate grid.json aadt edge 0"
hidden "Montana, routes at random" 10 "hide bare.json TYC_AADT CORRIDOR 0"
hidden "Montana, edges at random" 10 "hide bare.json TYC_AADT edge 0"
hidden "Montana, routes by their traffic" 10 "hide bare.json TYC_AADT CORRIDOR 1"

# gains NAME STREETS YEARS PLAIN OTHER FLAGS: what the other document, or the flags, add to the back-test from each year.
gains() {
    local year
    printf '| %s | %s |' "$1" "${3// /, }"
    for year in $3; do
        lnet-risk -q "$4" --backtest "$year" -o plain.json
        lnet-risk -q "$5" --backtest "$year" "${@:6}" -o other.json
        python3 "$helper" gain plain.json other.json "$year" "$2"
    done
    echo
}
printf '\n| Added | Later years start | First split | Second | Third |\n|---|---|--:|--:|--:|\n'
if is_wanted "Forecast of Cambridge"; then
    for years in 1972..2017 2010..2016; do
        lnet-build -q "$data"/cambridge/{roads.geojson,crashes.csv} --covariate "aadt=$data/cambridge/counts.csv:$years" \
            --junction-covariate "signal=$data/cambridge/signals.geojson" -o counted.json
        lnet-build -q counted.json --estimate aadt -o filled.json
        gains "Cambridge: estimates, from the counts of ${years/../ to }" Street "2011 2013 2015" counted.json filled.json
    done
    gains "Cambridge: the city's signals" Street "2011 2013 2015" counted.json counted.json --covariates signal
fi
for by in CORRIDOR edge; do
    is_wanted "Forecast of Montana by $by" || continue
    python3 "$helper" hide routes.json TYC_AADT "$by" 0 1 | lnet-build -q - -o counted.json
    lnet-build -q counted.json --estimate aadt -o filled.json
    gains "Montana: estimates, from 14% of its ${by/CORRIDOR/route}s" CORRIDOR "2020 2022 2023" counted.json filled.json
done
