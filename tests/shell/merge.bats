#!/usr/bin/env bats
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "merged shards, in any order, are the single run's bytes, in every tool that simulates" {
    cp "$example/schools.csv" .
    local commands=(
        "kfunc --local --r-max 100 --as near" "kfunc --stat j --r-max 100" "voronoi-csr --sweep --seeds schools.csv"
        "clutter --k 5" "orient --compare-nulls" "lisna --null junction --set path:0,9 --set vertex:3"
        "lisna --null permutation" "density --mark user --from cyclist --at schools.csv"
        "excite" "clutter --k 3 --duration 60 --null relabel" "kfunc --local --r-max 100 --t-max 30"
        "hotspots --exposure aadt --months 24 --mark user --from cyclist" "rho aadt"
    )
    for command in "${commands[@]}"; do
        echo "$command"
        read -ra words <<<"lnet-$command --sim 10 --seed 5 -q $town"
        for shard in 1 2 3; do "${words[@]}" --shard "$shard/3" -o "$shard.json"; done
        "${words[@]}" -o whole.json
        mv schools.csv away.csv
        lnet-merge -q 3.json 1.json 2.json | cmp - whole.json
        mv away.csv schools.csv
    done
}

@test "a missing, repeated or foreign shard is refused by name" {
    lnet-sim uniform "$town" -o other.json
    for shard in 1 2 3; do lnet-kfunc "$town" --sim 9 --shard "$shard/3" -o "$shard.json"; done
    lnet-kfunc "$town" --sim 9 --shard 3/3 --seed 2 -o seed.json
    lnet-kfunc "$town" --sim 9 --shard 3/3 --r-max 50 -o options.json
    lnet-kfunc other.json --sim 9 --shard 3/3 -o data.json
    refuses 1 "missing: shard 2/3" lnet-merge 1.json 3.json
    refuses 1 "both shard 2/3" lnet-merge 1.json 2.json 2.json 3.json
    for foreign in seed options data; do
        refuses 1 "$foreign.json is from another run" lnet-merge 1.json 2.json "$foreign.json"
    done
    refuses 1 "other.json is not a shard" lnet-merge other.json
    refuses 1 "lnet-merge first" lnet-density 1.json
    refuses 2 "is an input" lnet-merge 1.json 2.json 3.json -o 2.json
    refuses 2 "raise --sim" lnet-kfunc "$town" --shard 1/2
    jq -S . 2.json >sorted.json
    lnet-merge -q 1.json sorted.json 3.json --summary | holds '.simulations == 9'
}

@test "a shard cannot make the merge write a file" {
    lnet-kfunc "$town" --sim 9 --shard 1/1 | jq '.summary.shard.options.output = "planted.json"' >odd.json
    refuses 1 "shard" lnet-merge odd.json
    [[ ! -e planted.json ]]
}
