# shellcheck shell=bash disable=SC2016,SC2154  # the variables are jq's, the pipeline's or run's
# Known indices, found again: the table of lnet-rho(1).
lnet-sim grid --side 30 | jq -cf "$here/indices.jq" >indices.json

# row NAME MODEL INTENSITY KIND DIMENSION TRUTH: the covariates are of the kind n or s. TRUTH has
# their coefficients in the index to be found, which is the last that matters.
row() {
    is_wanted "$1" || return 0
    local spread run cells='' method
    spread=$(jq --arg k "$4" --argjson b "$6" '.tables.edges | [.[$k + (range(4) | tostring)]] | transpose
        | map([., $b] | transpose | map(.[0] * .[1]) | add | . * .) | add / length | sqrt' indices.json)
    run="lnet-sim $2 indices.json --n 2000 --intensity '$3' --seed \$seed | lnet-rho -q --threads 1 --steps 1 '~ ${4}0 + ${4}1 + ${4}2 + ${4}3'"
    local each=".tables.loadings as \$l | ($6 | map(. / $spread)) as \$b | [\$l.index | unique[] | [range(4 * . - 4; 4 * .)] | {rows: ., r: (map(\$l.correlation[.] * \$b[. % 4]) | add)}][:$5] | max_by(.r | fabs)"
    local right=".summary.rho.dimension | (. == $5, . > $5)"
    local covered="($each | (.r | copysign(1; .)) as \$s | .rows | map(\$l.lower[.] <= \$s * \$b[. % 4] and \$s * \$b[. % 4] <= \$l.upper[.] | if . then 1 else 0 end) | add / 4)"
    if (($5 == 0)); then
        echo "| $1 |$(means 100 "$run" "($right)") | | | | |"
        return
    fi
    for method in dr sir save; do cells+=$(means 10 "$run --reduce $method" "($each | .r | fabs)"); done
    echo "| $1 |$(means 100 "$run" "($right), $covered, ($each | .r | fabs)")$cells"
}
clusters='thomas --radius 30 --size 10'
echo '| Log rate | Right number | Too many | Coverage | `adjusted` | `dr` | `sir` | `save` |'
echo '|---|--:|--:|--:|--:|--:|--:|--:|'
row "Constant" poisson 1 n 0 '[1,0,0,0]'
row "Constant, in clusters" "$clusters" 1 n 0 '[1,0,0,0]'
row "Linear" poisson 'exp(0.6 * n0 - 0.3 * n1)' n 1 '[2,-1,0,0]'
row "Linear, in clusters" "$clusters" 'exp(0.6 * n0 - 0.3 * n1)' n 1 '[2,-1,0,0]'
row "Symmetric" poisson 'exp(-(n0 + n1)^2 / 2)' n 1 '[1,1,0,0]'
row "Linear and symmetric" poisson 'exp(n0 - (n1 + n2)^2 / 2)' n 2 '[0,1,1,0]'
row "Linear, skewed covariates" poisson 'exp(0.3 * s0 + 0.6 * s1)' s 1 '[1,2,0,0]'
row "Levelling off, skewed covariates" poisson '1 / (1 + exp(-s0 - 2 * s1))' s 1 '[1,2,0,0]'
