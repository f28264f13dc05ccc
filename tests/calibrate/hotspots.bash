# shellcheck shell=bash disable=SC2016,SC2154  # the variables are jq's, or set by tests/calibrate/run
# The tables of lnet-hotspots(1), on the roads of the example.
lnet-build -q "$root/data/example/roads.geojson" "$root/data/example/accidents.csv" -o town.json
lnet-dist -q town.json --targets junctions --lixel 2 -o near.json

level() {
    echo "| $1 |$(means 200 "lnet-sim $2 --seed \$seed | lnet-hotspots -q --threads 1 --sim 39 --seed \$seed --summary ${3:-}" '.significant > 0')"
}
printf '| Simulated accidents | Share of runs with a significant site |\n|---|--:|\n'
level "Uniform" "uniform town.json"
level "Thirty times as dense within 5 m of any junction" "uniform near.json --intensity '1 + 29 * (dist < 5)'"
level "In proportion to traffic, given as exposure" "uniform town.json --intensity aadt" "--exposure aadt"
level "As traffic to the power 0.6, given as exposure" "uniform town.json --intensity 'aadt^0.6'" "--exposure aadt"
lnet-sim city --edges 3000 --spacing 100 --n 10 -o county.json
level "Falling smoothly fifty-fold from town to country" "uniform county.json --n 3000 --intensity '0.02 + exp(-((x - 1500)^2 + (y - 2200)^2) / 800^2)'"

# Each junction's truth is its approaches' traffic times a random factor.
lnet-sim city --edges 800 --spacing 100 --n 10 | lnet-dist -q --targets junctions --lixel 10 -o small.json
printf '\n| Accidents in the period | By empirical Bayes | By count | By kernel density |\n|---|--:|--:|--:|\n'
risk='.tables as $t | ($t.vertices.x | keys | map(((. + 1) * 12.9898 + $seed | sin) * 43758.5453 | . - floor | (. - 0.5) * 1.7 | exp)) as $factor
    | ([$t.lixels | .edge, .start, .end, .dist] | transpose | map(.[0] as $e | (if .[1] + .[2] < $t.edges.length[$e] then $t.edges.from[$e] else $t.edges.to[$e] end) as $v
        | [$v, (if .[3] != null and .[3] < 15 then $factor[$v] * pow($t.edges.aadt[$e]; 0.6) else 0 end), .[2] - .[1]])) as $rows
    | .tables.lixels.risk = ($rows | map(.[1]))
    | .worst = ($rows | group_by(.[0]) | sort_by(map(-.[1] * .[2]) | add)[0:20] | map(.[0][0] as $v | [$t.vertices.x[$v], $t.vertices.y[$v]]))'
found='.worst as $worst | .tables as $t | ([$t.events | .hotspots_rank, .density] | transpose | group_by(.[0]) | map(map(.[1]) | max)) as $density
    | [$t.hotspots | .x, .y, .estimate, .observed, $density] | transpose | sort_by(.[0] * 12.9898 | sin)
    | sort_by(-.[2]), sort_by(-.[3]), sort_by(-.[4]) | .[0:20] | map(. as $s | select(any($worst[]; (.[0] - $s[0] | fabs) + (.[1] - $s[1] | fabs) < 40))) | length'
for count in 300 1000 3000; do
    echo "| $count |$(means 30 "jq -c --argjson seed \$seed '$risk' small.json | lnet-sim poisson --intensity risk --n $count --seed \$seed |
        lnet-hotspots -q --threads 1 --sim 0 --junction-radius 20 --window 100 --exposure aadt | lnet-density -q --threads 1 --bandwidth 50" "$found")"
done
