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
brief="clutter chicago.json --n 200 --feature 0.025 --box 480,680,680,860 --seed \$seed"
brief_words="200 events in three years, and some 9 more on a few blocks within 30 days"
row "Local space-time K, any event flagged" "lnet-kfunc --local --r-max 200 --t-max 30 --steps 1 --t-steps 1 --sim 39" '.significant_events > 0' \
    "$clustered --seed \$seed | dated rows" "$brief | dated feature" "$brief_words"
row "Space-time clutter" "lnet-clutter --duration 90 --null csr --sim 19" "$rejects" "$random --seed \$seed | dated rows" "$brief | dated feature" "$brief_words"
row "Space-time clutter, of events clustered in space" "lnet-clutter --duration 90 --sim 19" "$rejects" \
    "$clustered --seed \$seed | dated rows" "$brief | dated feature" "$brief_words"
busy="exciting chicago.json --n 300 --rush 0.8 --intensity '1 + 30 * (y > 700 & y < 800)'"
row "Self-excitation, with a rush hour and a busy street" "lnet-excite --r-max 200 --sim 39" "$rejects" "$busy --share 0" \
    "$busy --share 0.03 --radius 50 --delay 30min" "the same 300 events, with \`--share 0.03 --radius 50 --delay 30min\`"
sloped="$random --intensity 'exp(x / 1500)'"
row "Rho, Anderson-Darling" "lnet-rho x --steps 1" '.tests.ad.p_value <= 0.05' "$random" "$sloped"
row "Poisson fit, likelihood ratio" "lnet-fit '~ x' --against '~ 1'" '.against.p_value <= 0.05' "$random" "$sloped"
row "Hot spots, any site" "lnet-hotspots --sim 99" '.significant > 0' "$many" "$hot"
