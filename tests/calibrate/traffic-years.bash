# shellcheck shell=bash disable=SC2016,SC2154  # the variables are jq's, or set by tests/calibrate/run
# The figures of lnet-effect(1) and lnet-risk(1) on changes in traffic and weather.

printf '\n| True ratio | Traffic after | Snow | Naive | With one year of traffic | Held | With traffic by year | Held | Factor for traffic |\n|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n'
for row in "1 0.6 0" "0.7 0.6 0" "0.7 1.5 0" "1 1 0" "1 1 0.2"; do
    is_wanted "$row" || continue
    read -r ratio traffic snow <<<"$row"
    printf '| %s | %s | %s |' "$ratio" "$traffic" "$snow"
    effect="lnet-effect -q --threads 1 --junction-radius 20 --treated years/\$seed/works.csv years/\$seed/town.json --summary"
    held=".lower <= $ratio and $ratio <= .upper"
    means "${RUNS:-40}" "mkdir -p years/\$seed && python3 -B '$here/traffic_years.py' \$seed $row years/\$seed
        lnet-build -q --crs none years/\$seed/{roads,events}.csv -o years/\$seed/town.json
        { $effect --literal --exposure aadt_2019 && $effect; } | jq -s ." \
        "(.[0] | .naive, .cmf, ($held)), (.[1] | .cmf, ($held), .traffic_factor)"
    echo
    rm -r years
done

if is_wanted cambridge; then
    lnet-build -q "$data"/cambridge/{roads.geojson,crashes.csv} --covariate "aadt=$data/cambridge/counts.csv:2002..2012" -o counted.json
    bits() { lnet-risk -q --backtest 2013-01-01 --summary "$@" | jq '.bits * 1000 | round / 1000'; }
    printf "\nCambridge's bits with no traffic, its mean, and by year: %s, %s, %s\n" "$(bits counted.json --exposure none)" \
        "$(jq '.tables.edges |= with_entries(select(.key | startswith("aadt_") | not))' counted.json | bits)" "$(bits counted.json)"
    python3 "$here/left_out_counts.py" "$data/cambridge/counts.csv" 2002 2016
fi
