#!/usr/bin/env bats
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

grid=$BATS_FILE_TMPDIR/grid.json
normal='~ n0 + n1 + n2 + n3'

setup_file() {
    build_town
    lnet-sim grid --side 30 | jq -cf "$root/tests/calibrate/indices.jq" >"$grid"
}

# roads COUNT LENGTH EVENTS COLUMNS: roads that do not meet. The last three are jq, of a road's number.
roads() {
    local lines events
    lines=$(jq -rn "[range($1) | \"0 \(.),\($2) \(.)\"] | join(\";\")")
    mapfile -t events < <(jq -rn "range($1) | . as \$road | range($3) | \"\((. + 1) / 100),\(\$road)\"")
    planar roads.json "$lines" "${events[@]}"
    jq -c "[range($1) | $4] as \$rows | reduce (\$rows[0] | keys[]) as \$key (.; .tables.edges[\$key] = (\$rows | map(.[\$key])))" roads.json
}

simulated() { lnet-sim -q "${2:-poisson}" "$grid" --n 3000 --intensity "$1" "${@:3}"; }

# From sdr() of spatstat.explore 3.8-2, with Dim1 = 2: each column of B over its first entry, and
# the singular values of M. Its images had a pixel for each unit of length, and one more at the
# covariates' means, which undoes the n - 1 of its covariance.
@test "dr, save and sir equal spatstat's sdr" {
    roads 30 '1 + . % 3' '(. * . + (. / 4 | floor)) % 5' '{a: (. % 7), b: (. * . % 11), c: (. / 10 + . % 2)}' >in.json
    agrees() {
        lnet-rho -q '~ a + b + c' in.json --reduce "$1" --indices "$2" |
            holds '(.tables.loadings.coefficient | [keys[] as $k | .[$k] / .[$k - $k % 3]] | gap($b) < 1e-10) and
                (.tables.indices.eigenvalue | gap($m) < 1e-10)' --argjson b "$3" --argjson m "$4"
    }
    agrees dr 2 '[1, 0.329043964982, 1.45869643319, 1, 1.33541296703, -4.32650909877]' '[0.0691951485071, 0.0127133613568]'
    agrees save 2 '[1, 0.327300243766, 1.44400975147, 1, 1.34757521571, -4.3710600385]' '[0.210054737636, 0.0466076470514]'
    agrees sir 1 '[1, 0.292402718172, 0.839425685861]' '[0.0129369516267]'
}

@test "a rate that one binary covariate triples has its closed form" {
    roads 4 1 '2 + 4 * (. % 2)' '{a: (10 * (. % 2)), b: (. / 2 | floor)}' >in.json
    is_a='(.tables.loadings | (.loading + .correlation | gap([1, 0, 1, 0]) < 1e-9) and (.coefficient | gap([0.2, 0]) < 1e-9)) and
        (.tables.rho_lixels.rho_index1 | gap([-1, 1, -1, 1]) < 1e-9) and (.tables.indices.constant | gap([-1]) < 1e-9)'
    lnet-rho -q '~ a + b' in.json --indices 1 --reduce dr | holds "$is_a"' and (.tables.indices.eigenvalue[0] | near(2 / 3 / 16; 1e-12))'
    # Of 16 events and the one that is spread, 12.5 have the higher value.
    lnet-rho -q '~ a + b' in.json --indices 1 | holds "$is_a"' and (.summary.rho | .dimension == null and .auc == 0.625) and
        (.tables.indices.eigenvalue[0] | near(pow(12.5 / 4.5 | log; 2) * 12.5 * 4.5 / 289 / 2; 1e-6))'
}

@test "one index is recovered, from skewed covariates too" {
    simulated 'exp(0.6 * n0 - 0.3 * n1)' | lnet-rho -q "$normal" |
        holds '.summary.rho.dimension == 1 and (.tables.loadings.loading[:4] | gap([0.894, -0.447, 0, 0]) < 0.1)'
    simulated 'exp(0.3 * s0 + 0.6 * s1)' | lnet-rho -q '~ s0 + s1 + s2 + s3' |
        holds '.summary.rho.dimension == 1 and (.tables.loadings.loading[:4] | gap([0.447, 0.894, 0, 0]) < 0.1)'
}

@test "the intervals cover the truth when covariates are skewed and the rate levels off" {
    for seed in {1..5}; do
        simulated '1 / (1 + exp(-s0 - 2 * s1))' poisson --seed "$seed" | lnet-rho -q '~ s0 + s1 + s2 + s3' --indices 1
    done | holds 'map(.tables.loadings | [.lower, [0.447, 0.894, 0, 0], .upper] | transpose[] | select(. == sort)) | length >= 17' --slurp
}

@test "two indices are recovered, and sir misses the symmetric one" {
    simulated 'exp(n0 - (n1 + n2)^2 / 2)' >in.json
    for method in adjusted dr; do
        lnet-rho -q "$normal" in.json --reduce $method |
            holds '.summary.rho.dimension == 2 and (.tables.loadings.loading[:8] | map(fabs) | gap([1, 0, 0, 0, 0, 0.707, 0.707, 0]) < 0.2)'
    done
    lnet-rho -q "$normal" in.json --reduce sir | holds '.tables.loadings.loading | gap([1, 0, 0, 0]) < 0.2'
}

@test "clusters are not taken for an index" {
    for seed in {1..10}; do
        simulated 1 thomas --radius 30 --size 20 --seed "$seed" | lnet-rho -q "$normal" --summary
    done | holds 'length == 10 and (map(select(.dimension != 0)) | length <= 1)' --slurp
}

@test "heaps on junctions do not make short blocks an index" {
    lnet-sim city --edges 2000 | lnet-sim -q poisson --n 500 | jq -c '.tables |= (.events as $e | (.edges | [.from, .to, .length] | transpose | to_entries
        | map([.value[0], .key, 0], [.value[1], .key, .value[2]]) | group_by(.[0]) | map(select(length > 2) | .[0], .[1], .[2])) as $ends
        | .events = {edge: ($e.edge + ($ends | map(.[1]))), offset: ($e.offset + ($ends | map(.[2])))})' >heaped.json
    lnet-rho -q '~ log(block_length) + dead_end' heaped.json --summary | holds '.null == "junction" and .dimension == 0'
    lnet-rho -q '~ log(block_length) + dead_end' heaped.json --null csr --summary | holds '.dimension > 0'
    lnet-rho -q '~ log(block_length) + junction' heaped.json --summary | holds '.null == "csr" and .dimension > 0'
}

@test "an event on a junction is shared among its arms" {
    planar star.json '0 0,10 0;0 0,0 10;0 0,-10 0' 0,0 0,0 0,0 5,0
    jq '.tables.edges += {a: [1, 0, 0], b: [0, 1, 0]}' star.json | lnet-rho -q '~ a + b' --reduce sir --null csr |
        holds '(.tables.loadings.loading | gap([1, 0]) < 1e-12) and (.tables.events.rho_index1 | gap([0, 0, 0, (2 | sqrt)]) < 1e-12)'
}

@test "a road counts for the time that it was open, as under an intensity" {
    roads 4 1 '2 + 4 * (. % 2)' '{a: (. % 2), b: (. / 2 | floor), build_open: [0.25, 0.75, 1, 1][.]}' >plain.json
    jq '.tables.edges.build_opened = [null, null, null, null]' plain.json >dated.json
    lnet-rho -q '~ a + b' plain.json --null intensity:build_open >stated.json
    lnet-rho -q '~ a + b' dated.json |
        holds '.tables.loadings.loading | gap($s[0].tables.loadings.loading) < 1e-9' --slurpfile s stated.json
    # The roads' shares are 1, 3, 4 and 4 twelfths, and the events' 1, 3, 1 and 3 eighths.
    lnet-rho -q '~ a + b' dated.json --reduce sir | holds '.tables.loadings.coefficient | .[1] / .[0] | near(-9 / 8; 1e-12)'
}

@test "the indices serve later tools, and do not depend on threads" {
    formula='~ log(aadt) + factor(speed) + junction'
    lnet-rho -q "$formula" "$town" --as mix --threads 1 >mix.json
    lnet-rho -q "$formula" "$town" --as mix --threads 3 | holds '.tables == $m[0].tables' --slurpfile m mix.json
    lnet-rho -q mix_index1 mix.json | holds '.summary | .rho.p_value == null and (.mix.auc as $auc | .rho.auc | near($auc; 1e-9))'
    lnet-fit -q '~ mix_index1' mix.json | holds '.tables.coefficients.estimate[1] > 0'
    for view in curve gains loadings loadings3 map map2; do lnet-plot -q "mix:$view" mix.json -o "$view.svg"; done
    grep -q 'log(aadt)' loadings.svg
    lnet-density -q "$town" --bandwidth 100 | lnet-rho -q '~ density + aadt' --summary | holds '.dimension == null'
}

@test "a rare kind of road with no events has a small loading and no interval" {
    simulated 'exp(n0)' | jq -c '.tables |= (((.edges.from | keys) - .events.edge)[:3] as $empty
        | .edges.rare = (.edges.from | keys | map(if IN($empty[]) then 1 else 0 end)))' | lnet-rho -q '~ n0 + rare' |
        holds '.tables.loadings | (.loading[:2] | gap([1, 0]) < 0.1) and .lower[0] > 0.9 and .lower[1] == null'
}

@test "text is a factor, and unusable terms are named" {
    roads 6 1 '2 * (. % 3)' '{a: ., twice: (2 * . + 1), same: 0.1, kind: ["p", "q", "r"][. % 3], gap: (if . == 4 then null else . * . end)}' >in.json
    lnet-rho -q '~ a + kind' in.json | holds '.tables.loadings | .term[:3] == ["a", "kindq", "kindr"] and (.loading | all(type == "number"))'
    refuses 1 "'twice' is a combination of those before" lnet-rho '~ a + twice' in.json
    refuses 1 "'same' is the same everywhere" lnet-rho '~ a + same' in.json
    refuses 1 "'gap' is missing on edge 4" lnet-rho '~ a + gap' in.json
    refuses 2 "two covariates or more" lnet-rho '~ a' in.json
    refuses 2 "need a formula" lnet-rho a in.json --reduce dr
    refuses 2 "leave out --sim" lnet-rho '~ a + kind' in.json --sim 99
    refuses 2 "more than the formula's 3 terms" lnet-rho '~ a + kind' in.json --indices 4
}
