# shellcheck shell=bash disable=SC2016
# The error of each estimator against a known intensity, for lnet-density(1).
lnet-sim city --edges 800 -o small-city.json

# error OPTIONS FORMULA TRUTH: TRUTH is the formula again, for jq, on {x, y, aadt}.
error() {
    means 20 "lnet-sim poisson small-city.json --intensity '$2' --seed \$seed | lnet-density -q --threads 1 --lixel 15 --method $1" '
        .tables as $t | [$t.lixels | [.edge, .start, .end, .density] | transpose[] | .[0] as $e
            | ((.[1] + .[2]) / 2 / $t.edges.length[$e]) as $share
            | def at($axis): $t.vertices[$axis] | .[$t.edges.from[$e]] * (1 - $share) + .[$t.edges.to[$e]] * $share;
            ({x: at("x"), y: at("y"), aadt: $t.edges.aadt[$e]} | '"$3"') as $truth
            | [(.[3] - $truth | fabs), $truth]] | (map(.[0]) | add) / (map(.[1]) | add)'
}

row() {
    is_wanted "$1" || return 0
    local TIMEFORMAT=%2U seconds
    lnet-sim uniform small-city.json --n 1000 --intensity aadt -o timed.json
    # shellcheck disable=SC2086
    seconds=$({ time lnet-density -q timed.json --threads 1 --lixel 15 --method $1 >/dev/null; } 2>&1)
    echo "| \`$1\` |$(error "$1" '0.005 + 0.12 * exp(-((x - 400)^2 + (y - 700)^2) / 80000)' \
        '0.005 + 0.12 * (-(pow(.x - 400; 2) + pow(.y - 700; 2)) / 80000 | exp)')$(error "$1" 'aadt / 1e5' '.aadt / 1e5') $seconds |"
}

echo '| `--method` | One smooth hill | Busy and quiet roads | CPU s |'
echo "|---|--:|--:|--:|"
for method in heat "heat --bandwidth scott" {heat,"heat --adaptive",sum,"sum --correction uniform","sum --correction none",split,split-continuous,convolution}" --bandwidth cv" \
    voronoi "voronoi --keep 0.1" fused; do
    row "$method"
done
