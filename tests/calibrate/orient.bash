# shellcheck shell=bash
# The simulation study of Moradi, Mateu and Comas, for lnet-orient(1).
lnet-sim grid --side 8 --spacing 0.142857142857 -o grid.json
lnet-sim tree --edges 999 --spacing 0.02 -o tree.json

# row NAME ANGLE SIMULATION: ANGLE is the planted direction, or null.
row() {
    is_wanted "$1" || return 0
    local pipe="lnet-sim $3 --seed \$seed | lnet-orient -q --threads 1 --null csr --sim 99 --seed \$seed --summary"
    local found="$2 != null and (.peak % 180 - ($2 // 0) | fabs <= 15)"
    local neighbour="(.p_value, .other_nulls[1].p_value | . <= 0.05), ($found)"
    echo "| $1 |$(means 200 "$pipe --compare-nulls" "$neighbour")$(means 200 "$pipe --method pairs --r-max 0.15" ".p_value <= 0.05, ($found)")"
}
wave="--intensity '12 + sin(12 * (x + y))'"

echo "| Pattern | Poisson null | Inhibition null | Found | Pairs, Poisson null | Found |"
echo "|---|--:|--:|--:|--:|--:|"
row "Grid, inhomogeneous Poisson" null "poisson grid.json $wave"
row "Tree, inhomogeneous Poisson" null "poisson tree.json $wave"
row "Grid, clusters with no direction" null "matern grid.json --n 180 --radius 0.05"
row "Tree, clusters with no direction" null "matern tree.json --n 180 --radius 0.05"
row "Grid, directional Matérn at 90°" 90 "directional grid.json --parents 40 --size 100 --radius 2 --angle 90"
row "Tree, directional Matérn at 60°" 60 "directional tree.json --parents 20 --size 1000 --radius 2 --angle 60"
row "Grid, immigration-death at 60°" 60 "immigration grid.json --n 1000 --radius 0.15 --angle 60"
row "Tree, immigration-death at 90°" 90 "immigration tree.json --n 1000 --radius 0.15 --angle 90"
