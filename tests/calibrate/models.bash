# shellcheck shell=bash disable=SC2016  # the variables are jq's, or the pipeline's
# Simulate, then fit: the tables of lnet-models(7) and lnet-rho(1).
lnet-sim grid --side 20 | jq -c '.tables.edges |= (. as $e | reduce range(30) as $k (.;
    .["z\($k)"] = [range($e.from | length) | (. * 12.9898 + $k * 78.233 | sin) * 43758.5453 | . - floor]))' >covariates.json
jq -c '.tables.edges.three = [range(.tables.edges.from | length) % 3]' chicago.json >three.json
trend="--intensity '0.006 * exp(x / 1500)'"

# row NAME SIMULATION FIT KEY...: the slope is 1/1500.
row() {
    is_wanted "$1" || return 0
    local filter='(.tables.coefficients | .estimate[1] * 1500, (.lower[1] * 1500 <= 1 and .upper[1] * 1500 >= 1))'
    echo "| $1 |$(means 200 "lnet-sim $2 covariates.json $trend --seed \$seed | lnet-fit -q --threads 1 --lixel 100 '~ x' $3" "$filter, (.summary.fit | ${4:-empty})")" |
        awk -F'|' '{ for (cells = NF; cells < 7; ++cells) padding = padding " |"; print $0 padding }'
}
echo "| Model | Slope, as a share of the truth | Coverage | Radius or gamma | Variance |"
echo "|---|--:|--:|--:|--:|"
row "Poisson" poisson ""
row "Poisson, robust" poisson --robust
row "Thomas Cox (40, 2), fitted as Poisson" "cox-thomas --radius 40 --variance 2" --literal
row "Thomas Cox (40, 2)" "cox-thomas --radius 40 --variance 2" "--model cox-thomas --r-max 200" ".radius, .variance"
row "Matérn Cox (80, 2)" "cox-matern --radius 80 --variance 2" "--model cox-matern --r-max 200" ".radius, .variance"
row "Log-Gaussian Cox (80, 1)" "lgcp --radius 80 --variance 1" "--model lgcp --r-max 200" ".radius, .variance"
row "Log-Gaussian Cox (80, 1), robust" "lgcp --radius 80 --variance 1" --robust
row "Strauss (0.4)" "strauss --radius 30 --gamma 0.4" "--model strauss --radius 30" .gamma
row "Hard core" "hardcore --radius 30" "--model hardcore --radius 30"

printf '\n| Lasso, 3 real covariates of 30 | Finds all three | False ones kept |\n|---|--:|--:|\n'
formula="~ $(seq -s ' + ' -f 'z%g' 0 29)"
for rule in bic cv; do
    echo "| By $rule |$(means 100 "lnet-sim poisson covariates.json --n 1000 --intensity 'exp(z0 - z1 + 0.7 * z2)' --seed \$seed |
        lnet-fit -q --threads 1 --lixel 100 '$formula' --penalty lasso --choose $rule" '.tables.coefficients.estimate | (.[1:4] | all(. != 0)), (.[4:] | map(select(. != 0)) | length)')"
done

printf '\n| Share rejected at 5%% | Z1 | Z2 | KS | CvM | AD |\n|---|--:|--:|--:|--:|--:|\n'
tests() { echo "| $1 |$(means 4000 "lnet-sim uniform three.json $3 --seed \$seed | lnet-rho -q --literal $2 --steps 1 --seed \$seed --summary" '.tests[].p_value <= 0.05')"; }
tests "No effect, x" x ""
tests "No effect, three values" three ""
tests "Rates 1, 1.4 and 1.8 for the three" three "--intensity '1 + 0.4 * three'"
