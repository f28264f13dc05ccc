# shellcheck shell=bash disable=SC2016  # the variables are jq's, or the pipeline's
# The estimates and intervals of lnet-fit --model lgcp-network: the table of that model in lnet-models(7).
lnet-sim grid --side 20 | jq -c '.tables.edges |= (.z = [range(.from | length) | (. * 12.9898 | sin) * 43758.5453 | . - floor])' >square.json

printf '| Events | Range | Variance | Slope | Coverage | Range | Coverage | Variance | Coverage |\n|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n'
for truth in '300 100 2' '3000 100 1' '900 400 3'; do
    read -r events radius variance <<<"$truth"
    is_wanted "$truth" || continue
    echo "| $events | $((2 * radius)) | $variance |$(means 50 \
        "lnet-sim lgcp-network square.json --n $events --radius $radius --variance $variance --intensity 'exp(z)' --seed \$seed |
            lnet-fit -q --threads 1 '~ z' --model lgcp-network" \
        "(.tables.coefficients | .estimate[1], (.lower[1] <= 1 and .upper[1] >= 1)), (.summary.fit |
            .radius / $radius, (.radius_lower <= $radius and .radius_upper >= $radius),
            .variance / $variance, (.variance_lower <= $variance and .variance_upper >= $variance))")"
done
