# shellcheck shell=bash disable=SC2016
# Random events on roads that change, for lnet-linkage(7). Halfway through three years, the streets of
# Chicago that cross one line close, and those of its eastern quarter open.
jq -c '.tables.vertices.x as $x | .tables.edges |= (([.from, .to] | transpose | map([$x[.[]]] | sort)) as $ends
    | .build_closed = ($ends | map(if .[0] < 500 and .[1] >= 500 then "2024-06" else null end))
    | .build_opened = ($ends | map(if .[0] > 900 then "2024-07" else null end)))' chicago.json >changing.json
for seed in $(seq 200); do
    [[ -e changing-$seed.json ]] && continue
    lnet-sim -q uniform changing.json --n 600 --seed "$seed" | dated rows --seed "$seed" | lnet-build -q - -o "changing-$seed.json"
    jq -c '.tables.edges |= del(.build_opened, .build_closed, .build_open)' "changing-$seed.json" >"unchanging-$seed.json"
done

# both NAME COMMAND FILTER
both() {
    is_wanted "$1" || return 0
    local run="$2 -q --threads 1 --seed \$seed"
    echo "| $1 |$(means 200 "$run unchanging-\$seed.json" "$3")$(means 200 "$run changing-\$seed.json" "$3")"
}
echo "| | On all the roads | On those open |"
echo "|---|--:|--:|"
both "K(r) / r" "lnet-kfunc --r-max 200" '.tables.kfunc.observed[-1] / 200'
both "K(r, t) / r t" "lnet-kfunc --r-max 200 --t-max 90" '.tables.kfunc.observed[-1] / 18000'
both "Level of K" "lnet-kfunc --r-max 200 --sim 19" '.summary.kfunc.p_value <= 0.05'
both "Level of K(r, t)" "lnet-kfunc --r-max 200 --t-max 90 --sim 19" '.summary.kfunc.p_value <= 0.05'
both "Level of lnet-spacing" "lnet-spacing --sim 39" '.summary.spacing.p_value <= 0.05'
both "Level of lnet-clutter" "lnet-clutter --k 10 --sim 19" '.summary.clutter.p_value <= 0.05'
both "Level of lnet-excite" "lnet-excite --r-max 200 --t-max 60 --sim 19" '.summary.excite.p_value <= 0.05'
