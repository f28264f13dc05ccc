# shellcheck shell=bash
# The level and power of every test, for lnet-methods(7).

# row NAME COMMAND REJECTS NULL EFFECT [WORDS]: NULL and EFFECT are arguments of lnet-sim; WORDS describe EFFECT.
row() {
    is_wanted "$1" || return 0
    local test="$2 -q --threads 1 --seed \$seed --summary" effect=${6:-\`${5/ chicago.json/}\`}
    echo "| $1 |$(means 1000 "lnet-sim $4 --seed \$seed | $test" "$3")$(means 200 "lnet-sim $5 --seed \$seed | $test" "$3") $effect |"
}
rejects='.p_value <= 0.05'
random='uniform chicago.json --n 200'
clustered='thomas chicago.json --n 200 --radius 60 --size 1'

echo "| Test | Level | Power | Against |"
echo "|---|--:|--:|---|"
row "K, global envelope" "lnet-kfunc --r-max 200 --sim 99" "$rejects" "$random" "$clustered"
row "Voronoi, chi-squared" lnet-voronoi-csr "$rejects" "$random" "$clustered"
row "Voronoi, simulated, 80 tiles" "lnet-voronoi-csr --tiles 80 --sim 99" "$rejects" "$random" "$clustered"
row "Voronoi, sweep" "lnet-voronoi-csr --sweep --sim 99" '.p_value_sweep <= 0.05' "$random" "$clustered"
row "Clutter, any feature" "lnet-clutter --sim 39" "$rejects" "$random" \
    "clutter chicago.json --n 200 --feature 0.015 --box 360,600,700,960"
aligned='directional chicago.json --parents 40 --size 30 --radius 150 --angle 90 --width 10'
row "Orientation, neighbour" "lnet-orient --null csr --sim 99" "$rejects" "$random" "$aligned"
row "Orientation, pairs" "lnet-orient --method pairs --r-max 150 --null csr --sim 99" "$rejects" "$random" "$aligned"
many='uniform chicago.json --n 1000'
hot='clutter chicago.json --n 1000 --feature 0.04 --box 360,600,700,960'
row "Moran's I, vertices" "lnet-lisna --sim 99" "$rejects" "$many" "$hot"
row "Moran's I, edges" "lnet-lisna --on edges --sim 99" "$rejects" "$many" "$hot"
row "Moran's I, vertices, by the wrong null of permutation" "lnet-lisna --null permutation --sim 99" "$rejects" "$many" "$hot"
row "Local association, any place flagged" "lnet-lisna --sim 0" '.classes | add > 0' "$many" "$hot"
types='clutter chicago.json --n 150 --feature'
row "Relative risk, any lixel" "lnet-density --bandwidth 100 --mark sim_feature --from 1 --sim 39" "$rejects" \
    "$types 0.003" "$types '0.003 + 0.04 * (x > 360 & x < 700 & y > 600 & y < 960)'"
row "Pair correlation" "lnet-kfunc --stat pcf --r-max 200 --sim 99" "$rejects" "$random" "$clustered"
row "J function" "lnet-kfunc --stat j --r-max 100 --sim 99" "$rejects" "$random" "$clustered"
row "K, Euclidean" "lnet-kfunc --metric euclidean --r-max 100 --sim 39" "$rejects" "$random" "$clustered"
row "Cross K, relabelled" "lnet-kfunc --stat cross --mark sim_feature --from 1 --null relabel --r-max 200 --sim 99" "$rejects" \
    "$types 0.003" "$types 0.03 --box 360,600,700,960"
row "Local K, any event flagged" "lnet-kfunc --local --r-max 100 --sim 39" '.significant_events > 0' "$random" \
    "clutter chicago.json --n 200 --feature 0.02 --box 360,600,700,960"
row "K, with an intensity from the same events" \
    "lnet-density -q --bandwidth 200 --leave-one-out | lnet-kfunc --lambda density_loo --r-max 200 --sim 99" "$rejects" "$random" "$clustered"

row "Space-time K, of events clustered in space" "lnet-kfunc --r-max 200 --t-max 60 --sim 99" "$rejects" \
    "$clustered --seed \$seed | dated rows" "$clustered --seed \$seed | dated clusters" "the same clusters, each on a day of its own"
sloped="$random --intensity 'exp(x / 1500)'"
row "Rho, Anderson-Darling" "lnet-rho x --steps 1" '.tests.ad.p_value <= 0.05' "$random" "$sloped"
row "Poisson fit, likelihood ratio" "lnet-fit '~ x' --against '~ 1'" '.against.p_value <= 0.05' "$random" "$sloped"
row "Hot spots, any site" "lnet-hotspots --sim 99" '.significant > 0' "$many" "$hot"
