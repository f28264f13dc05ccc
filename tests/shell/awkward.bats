#!/usr/bin/env bats
# Every tool, on random networks with loops, parallel edges, islands and stacked events.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

jobs=('kfunc' 'kfunc --stat pcf' 'density --bandwidth 5' 'density --method split --bandwidth 3' 'density --method voronoi' 'voronoi-csr --tiles 2' 'clutter --k 1'
    'orient --sim 19' 'lisna --sim 19' 'hotspots --sim 19 --junction-radius 1 --window 4' 'fit ~x' 'fit ~x --penalty lasso' 'rho x' 'dist'
    'kfunc --sim 99' 'kfunc --metric resistance' 'kfunc --metric euclidean' 'sim uniform --n 5' 'sim thomas --n 9 --radius 4')
# What must not depend on how the lines are written.
answers='[.tables.kfunc.observed, (select(.summary.density) | .tables.events.density), .tables.events.clutter_volume, .tables.distances.distance, .tables.orient.angle,
    .summary.lisna.moran, .tables.hotspots.observed, .tables.hotspots.expected, .tables.coefficients.estimate, .summary.rho.auc, .summary["voronoi-csr"].events] | flatten | map(values)'

# scatter SEED EVENTS: roads.csv, the same backwards in turned.csv, and events.csv.
scatter() {
    awk -v state="$1" -v events="$2" 'function pick(n) { state = (state * 75 + 74) % 65537; return int(state / 7) % n }
        BEGIN {
            print "x,y" >"events.csv"
            for (line = 0; line < 3 + pick(12); ++line) {
                ax[line] = 10 * pick(4); ay[line] = 10 * pick(3); a = ax[line] " " ay[line]; b = 10 * pick(4) " " 10 * pick(3)
                mx[line] = pick(3000) / 97; my[line] = pick(2000) / 89; middle = mx[line] " " my[line] "," pick(3000) / 83 " " pick(2000) / 79
                split(middle, bend, ",")
                forward = forward "\"LINESTRING(" a "," middle "," b ")\"\n"
                backward = "\"LINESTRING(" b "," bend[2] "," bend[1] "," a ")\"\n" backward
            }
            printf "wkt\n%s", forward >"roads.csv"; printf "wkt\n%s", backward >"turned.csv"
            while (events-- > 0) { on = pick(line); share = pick(3) / 3; printf "%.12f,%.12f\n", ax[on] + share * (mx[on] - ax[on]), ay[on] + share * (my[on] - ay[on]) >"events.csv" }
        }'
}

@test "each tool gives the same answer however the lines are written, or refuses in words" {
    local seed=0 count job words
    for count in 0 1 2 2 3 8 20 20; do
        scatter $((++seed * 977)) "$count"
        for roads in roads turned; do
            if ((count == 0)); then lnet-build -q --crs none $roads.csv; else lnet-build -q --crs none $roads.csv events.csv; fi >$roads.json
        done
        lnet-export edges roads.json -o edges.gpkg
        lnet-build -q --crs none edges.gpkg --summary | holds ".length | near($(jq .summary.build.length turned.json); 1e-9)"
        lnet-export events roads.json >events-out.csv
        (($(wc -l <events-out.csv) == count + 1))
        if ((count > 1)); then
            for shard in 1 2; do lnet-kfunc -q roads.json --sim 99 --shard $shard/2 -o shard-$shard.json; done
            lnet-merge -q shard-2.json shard-1.json --csv | cmp - <(lnet-kfunc -q roads.json --sim 99 --csv)
        fi
        for job in "${jobs[@]}"; do
            echo "seed $seed, $count events: $job"
            read -ra words <<<"lnet-$job"
            run --separate-stderr timeout 60 "${words[@]}" -q roads.json -o first.json
            if ((status != 0)); then
                [[ $status == 1 && $stderr == "${words[0]}: "*" "*" "* && $stderr != *boost* && $count -lt 8 ]]
                continue
            fi
            "${words[@]}" -q turned.json -o second.json
            holds "[., \$second[0]] | map($answers) | (.[0] | length) == (.[1] | length) and (transpose | all((.[0] - .[1] | fabs) <= 1e-9 * (.[0] | fabs) + 1e-12))" --slurpfile second second.json first.json
            jq -c '.history[].report' first.json >words.txt
            run -1 grep -iwE 'nan|inf' words.txt
            lnet-plot first.json -o report.html
            run -1 grep -E '^<(path|g|text).*[M "(]-?(nan|inf)[ ")]' report.html
        done
    done
}
