#!/usr/bin/env bats
# Where a check of the events fires, the tool applies the remedy, unless told otherwise.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"

setup_file() { build_town; }

@test "events heaped on junctions get the junction null, and only those" {
    lnet-sim uniform "$town" -o even.json
    for tool in "kfunc --sim 19" "spacing --sim 39" voronoi-csr "lisna --sim 19" "rho x"; do
        read -ra words <<<"lnet-$tool"
        says "so the null is junction" "${words[@]}" "$town" --report
        "${words[@]}" -q "$town" --summary | holds '.null == "junction"'
        "${words[@]}" -q "$town" --summary --literal | holds '.null == "csr"'
        "${words[@]}" -q "$town" --summary --null csr | holds '.null == "csr"'
        "${words[@]}" -q even.json --summary | holds '.null == "csr"'
    done
    says "so it moves that share to a junction" lnet-orient "$town" --sim 19 --null clusters --report
    lnet-orient -q "$town" --sim 19 --literal --summary | holds '.null == "csr"'
}

@test "shards and their merge choose the same null" {
    for flag in --quiet --literal; do
        for part in 1 2; do lnet-kfunc "$flag" "$town" --sim 19 --shard $part/2 -o part-$part.json; done
        lnet-merge -q part-*.json | cmp - <(lnet-kfunc "$flag" "$town" --sim 19)
    done
}

@test "K with an intensity keeps the heap too" {
    lnet-sim uniform <(lnet-fit -q '~ offset(log(aadt))' "$town") --intensity fit -o heaped.json
    lnet-kfunc -q heaped.json --lambda aadt --r-max 50 --sim 39 --summary | holds '.null == "junction:aadt" and .p_value > 0.05'
    lnet-kfunc -q heaped.json --lambda aadt --r-max 50 --sim 39 --summary --literal | holds '.null == "intensity:aadt" and .p_value <= 0.05'
}

@test "a tile expects events by its junctions and its length" {
    planar net.json '0 0,10 0;0 0,0 10;0 0,-10 0;0 50,10 50' 0,0 0,0 0,0 0,0 3,0 0,4 2,50 7,50
    printf '%s\n' x,y 1,0 5,50 >seeds.csv
    lnet-voronoi-csr -q net.json --seeds seeds.csv | holds '.tables.tiles.expected | gap([7, 1]) < 1e-12'
}

@test "too few events for a limiting tail bring simulations" {
    lnet-sim uniform "$town" --n 15 -o few.json
    lnet-rho -q x few.json --summary | holds '.simulations == 9999'
    lnet-voronoi-csr -q few.json --tiles 8 --summary | holds '.simulations == 999 and .p_value == .p_value_simulated'
    for flag in --sim=0 --literal; do
        lnet-rho -q x few.json "$flag" --summary | holds '.simulations == 0'
        lnet-voronoi-csr -q few.json --tiles 8 "$flag" --summary | holds '.simulations == 0'
    done
}

@test "a plain fit gives junctions a mass, and allows for clusters" {
    lnet-fit -q '~ log(aadt)' "$town" | lnet-fit -q '~ log(aadt)' --junction-mass --robust --as stated |
        holds '.tables | .coefficients.lower == .stated.lower and .coefficients.se_robust == .stated.se and .coefficients.se[2] < .stated.se[2]'
    lnet-fit -q '~ log(aadt)' "$town" --literal --summary | holds '(.junction_mass or .robust) | not'
    lnet-sim uniform "$town" | lnet-fit -q '~ log(aadt)' --summary | holds '(.junction_mass or .robust) | not'
    planar all.json '0 0,10 0;0 0,0 10;0 0,-10 0' 0,0 0,0 0,0
    says "cannot give a mass" lnet-fit '~ 1' all.json --report
}

@test "deviance tests allow for clusters as the intervals do, whichever model is the larger" {
    lnet-sim thomas "$town" --n 2000 --radius 20 --size 10 -o clusters.json
    lnet-fit -q '~ x + y' --against '~ x' clusters.json | lnet-fit -q '~ x' --against '~ x + y' --as small |
        holds '.summary.fit.against.p_value as $p | .summary.fit.robust and (.summary.small.against.p_value | near($p; 1e-6))
            and (.tables.anova.p_value[1] | near($p; 1e-6)) and (.tables.coefficients.p_value[2] | near($p; 0.05))'
}

@test "rho finds the design effect of clusters" {
    # Poisson clusters of mean size 10 multiply a variance by 11.
    for seed in {1..12}; do
        lnet-sim thomas "$town" --n 2000 --radius 5 --size 10 --seed "$seed" -o clusters.json
        lnet-rho -q x clusters.json --summary
    done | holds 'map(.design_effect) | add / length | near(11; 0.25)' --slurp
    lnet-rho -q x clusters.json --literal --summary | holds '.design_effect == 1'
    lnet-sim uniform "$town" --n 4000 --intensity aadt | lnet-rho -q aadt --summary | holds '.design_effect == 1'
}

@test "no result depends on which edge an event at a junction was given to" {
    jq '.tables as $t | reduce range($t.events.edge | length) as $i (.; $t.events.edge[$i] as $e
        | (if $t.events.offset[$i] == 0 then $t.edges.from[$e] elif $t.events.offset[$i] == $t.edges.length[$e] then $t.edges.to[$e] else -1 end) as $v
        | ($t.edges.from | rindex($v)) as $other
        | if $other then .tables.events.edge[$i] = $other | .tables.events.offset[$i] = 0 else . end)' "$town" >moved.json
    holds '[.tables.events.edge, $town[0].tables.events.edge] | transpose | map(select(.[0] != .[1])) | length > 100' --slurpfile town "$town" moved.json
    for tool in "rho aadt" "rho aadt --method reweight" "fit ~log(aadt)" "fit ~log(aadt) --literal --robust" "fit ~class --model negbin" \
        voronoi-csr "lisna --sim 9" "kfunc --lambda aadt" "spacing --sim 9"; do
        read -ra words <<<"lnet-$tool"
        for document in "$town" moved.json; do
            "${words[@]}" -q "$document" | jq '[(.tables | del(.events)), .summary | .. | numbers]'
        done | holds '. as [$a, $b] | [$a, $b] | transpose | all((.[0] - .[1] | fabs) <= 1e-7 * (1 + (.[0] | fabs)))' --slurp
    done
    planar star.json '0 0,10 0;0 0,0 20;0 0,-10 0' 0,0 0,5
    jq '.tables.edges.flow = [3, 2, 1]' star.json | lnet-rho -q flow --summary | holds '.auc | near(0.5; 1e-12)'
}

@test "values are shuffled only on request" {
    lnet-lisna -q "$town" --on edges --value aadt --summary | holds '.moran > 0 and .p_value == null and .moran_p_value == null and .null == null'
    says "--null permutation does that" lnet-lisna "$town" --on edges --value aadt --report
}
