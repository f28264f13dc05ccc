# shellcheck shell=bash disable=SC2016
# The simulation study of Díaz-Sepúlveda et al., for lnet-clutter(1).

rates='.tables.events | [.sim_feature, .clutter_feature] | transpose
    | (map(select(.[0] == 1)[1]) | add / length), (map(select(.[0] == 0)[1]) | add / length),
      (map(select(.[0] == .[1])) | length) / length'

# row NAME PUBLISHED SIMULATION [OPTIONS]: PUBLISHED is the paper's accuracy at K = 10 and at its own K.
row() {
    is_wanted "$1" || return 0
    local pipe="lnet-sim clutter $3 --seed \$seed | lnet-clutter -q --threads 1 ${4:---components 2}"
    echo "| $1 | $2 |$(means 100 "$pipe --k 10" "[$rates][2]")$(means 100 "$pipe --k-rule entropy" "[$rates][2]")$(means 100 "$pipe" "$rates")"
}
box='--box 360,600,700,960'
nested="--intensity '0.013 + 0.026 * (x > 200 & x < 860 & y > 450 & y < 1100)'"
lnet-sim city --edges 800 -o small-city.json

echo "| Design (clutter, feature) | Paper, K = 10 | Paper, own K | K = 10 | Entropy rule | Default: TPR | FPR | Accuracy |"
echo "|---|--:|--:|--:|--:|--:|--:|--:|"
row "1 (0.032, 0.100)" "0.886 | 0.780" "chicago.json --intensity 0.032 --feature 0.100 $box"
row "2 (0.032, 0.067)" "0.831 | 0.686" "chicago.json --intensity 0.032 --feature 0.067 $box"
row "3 (0.032, 0.033)" "0.629 | 0.594" "chicago.json --intensity 0.032 --feature 0.033 $box"
row "4 (0.016, 0.017)" "0.646 | 0.585" "chicago.json --intensity 0.016 --feature 0.017 $box"
row "5 (0.064, 0.017)" "0.494 | 0.452" "chicago.json --intensity 0.064 --feature 0.017 $box"
row "6 (0.128, 0.017)" "0.478 | 0.429" "chicago.json --intensity 0.128 --feature 0.017 $box"
row "Tree (0.207, 0.386)" "0.737 | 0.725" "dendrite.json --intensity 0.207 --feature '0.386 * (x < 100)'"
row "Nested (0.013, 0.026, 0.067)" "0.651 | 0.663" "chicago.json $nested --feature 0.067 $box"
row "Nested, 3 components" " | " "chicago.json $nested --feature 0.067 $box" "--components 3"
row "Two roads (0.02, 0.12)" " | " "small-city.json --intensity 0.02 --feature '0.12 * (name == \"Street 5\" | name == \"Street 15\")'"
