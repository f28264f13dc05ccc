# shellcheck shell=bash
# The fit of lnet-orient(1): false directions, and the recovery of planted ones.
lnet-sim grid --side 15 -o grid.json
lnet-sim city --edges 600 --spacing 80 -o city.json
lnet-sim tree --edges 600 --spacing 60 -o tree.json
# Blocks of 80 by 240, whose avenues run north.
{
    echo wkt,avenue
    for x in {0..7}; do for y in {0..23}; do
        ((x < 7)) && echo "\"LINESTRING($((240 * x)) $((80 * y)),$((240 * x + 240)) $((80 * y)))\",0"
        ((y < 23)) && echo "\"LINESTRING($((240 * x)) $((80 * y)),$((240 * x)) $((80 * y + 80)))\",1"
    done; done || true
} >oblong.csv
lnet-build -q --crs none oblong.csv -o oblong.json
fit="lnet-orient -q --threads 1 --fit --sim 0"

# isotropic NAME SIMULATION
isotropic() {
    is_wanted "$1" || return 0
    echo "| $1 |$(means 100 "lnet-sim $2 --seed \$seed | $fit --summary" \
        '.fit | .strength, (.p_value, .with_busy_streets.p_value | . <= 0.05)')"
}
echo "| Events with no direction | Mean strength | A direction is claimed | Without the allowance for busy streets |"
echo "|---|--:|--:|--:|"
isotropic "Grid, uniform" "uniform grid.json --n 400"
isotropic "Oblong blocks, uniform" "uniform oblong.json --n 400"
isotropic "Oblong blocks, Thomas clusters" "thomas oblong.json --n 400 --radius 100"
isotropic "Oblong blocks, log-Gaussian Cox" "lgcp oblong.json --n 400 --radius 150"
isotropic "Oblong blocks, avenues four times as busy" "uniform oblong.json --n 400 --intensity '1 + 3 * avenue'"
isotropic "City, heaped on junctions" "city --edges 600 --n 600 --on-junctions 0.5"
isotropic "Tree, Matérn clusters" "matern tree.json --n 400 --radius 150"

# planted NAME ANGLE GAMMA SIMULATION [OPTIONS]
planted() {
    is_wanted "$1" || return 0
    local pipe="lnet-sim $4 --seed \$seed | $fit ${5:-} --summary"
    local strength
    strength=$(means 50 "$pipe | tee -a planted.txt" .fit.strength)
    jq -rs --arg name "$1" --argjson angle "$2" --argjson gamma "$3" --argjson strength "${strength%|}" '
        def mean(f): map(f | if . == true then 1 elif . == false then 0 else . end) | add / length * 100 | round / 100;
        def turn: . - 180 * (. / 180 | floor);
        map(.fit) | map(select(.direction)) as $found
        | [$name, mean(.direction != null), ($found | mean(.direction - $angle + 90 | turn - 90),
              mean(($angle - .direction_lower | turn) <= (.direction_upper - .direction_lower | turn))),
           mean(.strength), mean(.strength_lower <= $strength and $strength <= .strength_upper),
           ($found | mean(.model.gamma), mean(.gamma_lower <= $gamma and $gamma <= (.gamma_upper // 0)))]
        | "| " + join(" | ") + " |"' planted.txt
    rm planted.txt
}
rm -f planted.txt
echo
echo "| Model | Found | Bias, degrees | Covered | Mean strength | Covered | Mean gamma | Covered |"
echo "|---|--:|--:|--:|--:|--:|--:|--:|"
# model NETWORK ANGLE GAMMA: a document whose fitted model is of Thomas clusters with that direction.
model() {
    lnet-sim thomas "$1.json" --n 700 --radius 100 --size 10 | $fit |
        jq -c ".summary.orient.fit.model += {angle: $2, gamma: $3, sizes: [10], radii: [100]}" >"$1-model.json"
}
model grid 45 0.1
model tree 175 0.2
planted "Grid, immigration at 60°, gamma 0.3" 60 0.3 "immigration grid.json --n 3000 --radius 120 --angle 60 --gamma 0.3" "--r-max 120"
planted "Tree, immigration at 175°, gamma 0.3" 175 0.3 "immigration tree.json --n 1500 --radius 120 --angle 175 --gamma 0.3" \
    "--r-max 120 --model immigration"
planted "Grid, directional Thomas at 45°, gamma 0.1" 45 0.1 "oriented grid-model.json"
planted "Tree, directional Thomas at 175°, gamma 0.2" 175 0.2 "oriented tree-model.json"
planted "Tree, directional Matérn at 175°, gamma 0.1" 175 0.1 "directional tree.json --parents 80 --size 20 --radius 200 --angle 175 --width 18 --gamma 0.1"

# level NAME PATTERNS COMMAND [OPTIONS]: the model is fitted to each pattern, and is then its null.
level() {
    is_wanted "$1" || return 0
    local test="-q --threads 1 --null oriented --sim 19 --seed \$seed --summary"
    echo "| $1 | $2 |$(means "$2" "doc=\$($3 --seed \$seed | $fit ${4:-})
        { lnet-orient $test <<<\$doc; lnet-orient $test --method pairs <<<\$doc; lnet-kfunc $test <<<\$doc; } | jq -s" '.[].p_value <= 0.05')"
}
crossed() {
    {
        lnet-sim oriented tree-model.json "$@"
        jq -c '.summary.orient.fit.model.angle = 85' tree-model.json | lnet-sim oriented --seed "$(($2 + 1000))"
    } | jq -cs '.[0].tables.events = (map(.tables.events) | {edge: map(.edge[]), offset: map(.offset[])}) | .[0]'
}
export -f crossed
echo
echo "| Fitted anew each time | Patterns | Neighbour rejects | Pairs reject | K rejects |"
echo "|---|--:|--:|--:|--:|"
level "Tree, Thomas with a direction" 100 "lnet-sim oriented tree-model.json"
level "Grid, Thomas with a direction" 100 "lnet-sim oriented grid-model.json"
level "Tree, Thomas with none" 40 "lnet-sim thomas tree.json --n 400 --radius 100"
level "Grid, immigration" 20 "lnet-sim immigration grid.json --n 500 --radius 120 --angle 60 --gamma 0.3" "--r-max 120 --model immigration"
level "Tree, two directions at right angles (power)" 20 crossed
