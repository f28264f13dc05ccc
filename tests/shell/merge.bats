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

# Succeeds if two CSV files agree to a millionth of each column's largest value.
alike() {
    awk -F, 'NR == FNR { row[FNR] = $0; rows = FNR; next }
        { split(row[FNR], own); for (i = 1; i <= NF; i++) {
            if (($i == "") != (own[i] == "")) odd = 1
            if (($i - own[i]) ^ 2 > gap[i]) gap[i] = ($i - own[i]) ^ 2
            if ($i ^ 2 > most[i]) most[i] = $i ^ 2 } }
        END { for (i in gap) if (gap[i] > 1e-12 * most[i]) exit 1; exit odd || FNR != rows || rows < 3 }' "$@"
}

@test "merged regions give the single run's K and density" {
    local commands=(
        "kfunc" "kfunc --stat connect --mark user --from cyclist" "kfunc --lambda aadt --metric euclidean --r-max 100"
        "kfunc --stat cross --mark user --from cyclist --correction none" "density --bandwidth 50 --adaptive"
        "density --bandwidth 100 --method sum --correction uniform --mark user --from cyclist --exposure aadt"
        "density --bandwidth 50 --method split --by year" "density --method convolution --weight harm"
    )
    for command in "${commands[@]}"; do
        echo "$command"
        read -ra words <<<"lnet-$command -q $town"
        for region in 1 2 3; do "${words[@]}" --region "$region/3" -o "$region.json"; done
        alike <(lnet-merge -q 3.json 1.json 2.json --csv) <("${words[@]}" --csv)
    done
    # Each region had a fair share of the work, and none had all.
    for region in 1 2 3; do
        lnet-kfunc -q "$town" --region "$region/3" | jq '.tables.shard_totals_1.value[-1]'
    done | jq -s . | holds 'min > add / 6'
}

@test "merged regions give the single run's forecast and sites, byte for byte" {
    lnet-hotspots -q "$town" --until 2022 --sim 19 -o earlier.json
    for command in "risk --exposure aadt" "hotspots --sim 19 --previous earlier.json"; do
        read -ra words <<<"lnet-$command -q $town"
        "${words[@]}" -o whole.json
        for region in 1 2 3; do "${words[@]}" --region "$region/3" -o "$region.json"; done
        lnet-merge -q 3.json 1.json 2.json | cmp - whole.json
    done
    mv earlier.json gone.json
    lnet-merge -q 1.json 2.json 3.json | cmp - whole.json
    jq '.tables.shard_totals_1.value | add' [123].json | jq -s . | holds 'min > add / 6'
    refuses 1 "missing: region 3/3" lnet-merge 1.json 2.json
    refuses 2 "does not go with --shard" lnet-hotspots "$town" --region 1/2 --shard 1/2
}

@test "regions may be empty, and what cannot be split by region is refused" {
    lnet-sim uniform "$town" --n 2 -o two.json
    for region in 1 2 3 4 5; do
        lnet-kfunc -q two.json --r-max 5000 --region "$region/5" -o "k$region.json"
        lnet-density -q two.json --bandwidth 50 --region "$region/5" -o "d$region.json"
    done
    alike <(lnet-merge -q k?.json --csv) <(lnet-kfunc -q two.json --r-max 5000 --csv)
    alike <(lnet-merge -q d?.json --csv) <(lnet-density -q two.json --bandwidth 50 --csv)
    refuses 1 "missing: region 5/5; run again with --region 5/5" lnet-merge k[1-4].json
    refuses 1 "one region of an analysis" lnet-density k1.json
    refuses 2 "--shard shares out" lnet-kfunc "$town" --region 1/2 --sim 9
    refuses 2 "does not go with --shard" lnet-kfunc "$town" --region 1/2 --sim 9 --shard 1/2
    refuses 2 "--stat j" lnet-kfunc "$town" --region 1/2 --stat j
    refuses 2 "--local" lnet-kfunc "$town" --region 1/2 --local
    refuses 2 "not for --method fused" lnet-density "$town" --region 1/2 --method fused
    refuses 2 "--leave-one-out" lnet-density "$town" --region 1/2 --leave-one-out
    refuses 2 "no result to print" lnet-density "$town" --region 1/2 --csv
}

@test "a job that will take long says so at its start, with the flag that would shorten it" {
    lnet-sim uniform "$town" --n 5000 -o many.json
    mkfifo said
    lnet-kfunc many.json --sim 1000000 --steps 1 --threads 1 -o k.json 2>said 3>&- &
    read -r -t 120 line <said || true
    kill "$!" || true
    [[ $line == "lnet-kfunc: at this pace, simulating will take about "*"a lower --sim would shorten it"* ]]
}

@test "the manual's recipe for GNU parallel repeats a failed shard, and never merges an earlier run" {
    awk '/^# RECIPES/ { on = 1 } on && /^```$/ { exit } on == 2 { print } on && /^```sh$/ { on = 2 }' \
        "$root/man/lnet-merge.1.md" >recipe
    cp "$town" town.json
    bash recipe
    lnet-sim uniform "$town" --n 50 -o town.json
    bash recipe
    lnet-kfunc town.json --sim 99 | cmp - k.json

    # A folder in the way of its output makes one shard fail.
    folder=$(grep -lF '"uniform"' shards-*/1.json | cut -d/ -f1)
    rm "$folder"/* k.json
    mkdir "$folder/3.json"
    run ! bash recipe
    [[ ! -e k.json ]]
    rmdir "$folder/3.json"
    bash recipe
    lnet-kfunc town.json --sim 99 | cmp - k.json
    [[ $(grep -c -- --shard "$folder/log") == 5 ]]
}
