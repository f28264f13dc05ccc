#!/usr/bin/env bats
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "lixels hold the whole mass and nothing negative, on Montreal at any bandwidth" {
    build_shared montreal
    for bandwidth in 0.5 30 scott 1000 1e6; do
        lnet-density -q montreal.json --bandwidth "$bandwidth" --lixel 50 | holds '.tables.lixels
            | (.density | min) >= 0
            and ([.start, .end, .density] | transpose | map((.[1] - .[0]) * .[2]) | add | near(347; 1e-6))'
    done
}

@test "heat from the files equals the reference" {
    build_shared chicago
    local reference=$shared/reference/chicago/density.json
    lnet-density -q chicago.json --bandwidth "$(jq .heat.sigma "$reference")" |
        holds '.tables.events.density | gap($d[0].heat.exact.events) < 1e-6' --slurpfile d "$reference"
}

@test "the report names the densest street" {
    says "highest on Rope St" lnet-density "$town" --bandwidth 30 --report
}

@test "threads change no byte" {
    lnet-density -q "$town" --threads 1 >one.json
    lnet-density -q "$town" --threads 3 | cmp - one.json
}

@test "too many lixels are refused at once" {
    refuses 1 "raise --lixel" lnet-density "$town" --lixel 0.0001
}

@test "every method runs on Montreal by one flag, with nothing negative or missing" {
    build_shared montreal
    for method in heat sum split split-continuous convolution voronoi fused; do
        lnet-density -q montreal.json --method "$method" |
            holds '(.tables.lixels.density + .tables.events.density | min != null and min >= 0) and (.summary.density.mass | near(347; 0.25))'
    done
}

@test "Montreal's stacks do not drive cross-validation to zero" {
    build_shared montreal
    for method in heat convolution sum; do
        lnet-density -q montreal.json --method "$method" --bandwidth cv | holds '.summary.density.bandwidth as $best | $best > 100
            and (.tables.cv | (.criterion | max) as $top | .bandwidth[.criterion | index($top)] == $best)'
    done
}

@test "leave-one-out values serve the inhomogeneous K" {
    lnet-sim uniform "$town" --intensity 'exp(x / 700)' | lnet-density -q --leave-one-out --bandwidth 200 |
        lnet-kfunc -q --lambda density_loo --r-max 200 | lnet-kfunc -q --r-max 200 --as plain |
        holds '.tables | (.kfunc.observed[-1] | near(200; 0.15)) and .plain.observed[-1] > 280'
}

@test "the share of a type equals the reference" {
    build_shared chicago
    local reference=$shared/reference/chicago/density.json
    jq -r '.locations | "x,y", ([.x, .y] | transpose[] | @csv)' "$reference" >places.csv
    # shellcheck disable=SC2046
    lnet-density -q chicago.json --at places.csv --leave-one-out --mark type \
        $(jq -r '.relative_risk | "--bandwidth \(.sigma) --from \(.case) --to \(.control)"' "$reference") |
        holds '$d[0].relative_risk.exact as $e | [.tables | .at.density_share + .events.density_share + .events.density_share_loo,
            $e.locations + $e.events + $e.events_leave_one_out] | transpose | map(select(.[1] != null) | .[0] - .[1] | fabs) | max < 1e-6' \
            --slurpfile d "$reference"
}

@test "relabelling finds the cyclists' junction, and the new hot spot between two periods" {
    says "most clearly on" lnet-density "$town" --bandwidth 40 --mark user --from cyclist --sim 39 --report
    lnet-density -q "$town" --bandwidth 40 --adaptive --mark month --from 2025-07..2025-12 --sim 39 |
        holds '.tables as $t | $t.lixels | [.edge, .density_p_adjusted, .density_risk] | transpose
            | map(select(.[1] != null and .[1] <= 0.05 and .[2] > 1) | $t.edges.name[.[0]]) | index("7th Ave") != null'
}

@test "a risk that varies gets a narrower bandwidth than one that does not" {
    for feature in '0.02 * (x < 300)' 0.004; do
        lnet-sim clutter "$town" --intensity 0.02 --feature "0.001 + $feature" |
            lnet-density -q --mark sim_feature --from 1 --bandwidth cv --summary
    done | holds '.[0].bandwidth < 400 and .[1].bandwidth > 400' --slurp
}

@test "a constant mark smooths to itself, and events in step with traffic have a level rate" {
    jq '.tables.events.speed = (.tables.events.harm | map(-7))' "$town" | lnet-density -q --smooth speed |
        holds '.tables.lixels.density_mean | unique == [-7]'
    lnet-sim poisson "$town" --intensity 'aadt / 2000' | lnet-density -q --exposure aadt --bandwidth 300 |
        holds '.tables.lixels.density_rate | all(near(0.0005; 0.15))'
}

@test "the periods add up to the whole, and hours wrap round midnight" {
    lnet-density -q "$town" --by year --lixel 200 | holds '.tables | (.periods.period | unique) == ["2023", "2024", "2025"]
        and ((.periods.density | add) / (.lixels.density | add) | near(1; 1e-6))'
    lines_file roads.csv '0 0,100 0'
    printf '%s\n' x,y,date 50,0,2025-01-01T23:30 >events.csv
    lnet-build -q --crs none roads.csv events.csv | lnet-density -q --by hour --bandwidth 10 --lixel 100 |
        holds '.tables.periods.density | length == 24 and (.[0] / .[22] | near(1; 1e-9)) and (add | near(0.01; 1e-6))'
    says "per km a year" lnet-density "$town" --report
}

@test "a bandwidth that would take hours is refused, with one that would not" {
    build_shared wa
    refuses 1 "would work" lnet-density wa.json --method sum --correction uniform --bandwidth 300000 --lixel 100
    refuses 1 "would work" lnet-density wa.json --method convolution --bandwidth 0.5
    refuses 2 "is not for --method voronoi" lnet-density wa.json --method voronoi --bandwidth 100
}

@test "the fused rate is each road's events over its exposure, less what the penalty moves" {
    planar two.json '0 0,10 0;10 0,30 0' 1,0 2,0 3,0 4,0 5,0 6,0 15,0 25,0
    jq '.tables.edges.flow = [1000, 4000]' two.json | lnet-density -q --method fused --penalty 1 --lixel 20 --exposure flow |
        holds '.tables.lixels.density_rate | gap([5 / 10000, 3 / 80000]) < 1e-9'
    lnet-density -q "$town" --method fused --exposure aadt | holds '.tables as $t | $t.lixels | (.density_rate | max > 5 * min)
        and ([.edge, .start, .end, .density_rate] | transpose | map($t.edges.aadt[.[0]] * (.[2] - .[1]) * .[3]) | add | near(988; 1e-6))'
}

@test "by every method the periods add up on each lixel, and each keeps its events" {
    for method in fused 'voronoi --keep 0.3 --repeats 5' voronoi 'heat --adaptive'; do
        # shellcheck disable=SC2086
        lnet-density -q "$town" --method $method --by year --lixel 60 | holds '.tables as $t | $t.periods
            | [.period, .start, .end, .density] | transpose | [group_by(.[0])[]] as $years
            | ($years | map(map(.[3])) | transpose | map(add) | gap($t.lixels.density) < 1e-6)
            and ($years | map(map((.[2] - .[1]) * .[3]) | add) | gap($t.events.time | group_by(.[:4]) | map(length)) < 1e-4)'
    done
}

@test "a share is said to be raised or lowered where it is" {
    lnet-sim clutter "$town" --intensity 0.03 --feature '0.002 + 0.15 * (name == "Rope St")' -o planted.json
    says "most clearly on Rope St" lnet-density planted.json --bandwidth 40 --mark sim_feature --from 1 --sim 19 --report
    [[ ${output//$'\n'/ } == *"lowered on 0 m"* ]]
    says "raised on 0 m and lowered on" lnet-density planted.json --bandwidth 40 --mark sim_feature --from 0 --sim 19 --report
    lnet-sim clutter "$town" --intensity 0.03 --feature 0.01 -o even.json
    says "no evidence that this share varies" lnet-density even.json --bandwidth 40 --mark sim_feature --from 1 --sim 19 --report
}

@test "the default bandwidth follows the spacing of the events, whatever their stacks and extent" {
    # Two rows of places 30 apart, far from each other, on a road with a side street every 20.
    { echo wkt && seq 0 20 9980 | awk '{ printf "\"LINESTRING(%d 0,%d 0)\"\n\"LINESTRING(%d 0,%d 20)\"\n", $1, $1 + 20, $1, $1 }'; } >comb.csv
    { echo x,y && for _ in 1 2 3; do seq 5 30 900 && seq 9005 30 9900; done | sed 's/$/,0/'; } >rows.csv
    lnet-build -q --crs none comb.csv rows.csv -o comb.json
    lnet-density -q comb.json --summary | holds '.bandwidth_rule == "spacing" and (.bandwidth | near(90; 1e-9))'
    for flag in --bandwidth=scott --leave-one-out --literal; do
        lnet-density -q comb.json "$flag" --summary | holds '.bandwidth_rule == "scott" and .bandwidth > 1000'
    done
    says "districts, not places" lnet-density comb.json --bandwidth scott --report
}

@test "the default bandwidth reaches half a block where events are dense, and is at most Scott's" {
    lnet-sim -q city --edges 200 --spacing 100 --n 2000 | lnet-density -q --summary | holds '.bandwidth | near(50; 0.15)'
    lnet-sim -q city --edges 200 --n 12 -o few.json
    scott=$(lnet-density -q few.json --bandwidth scott --summary | jq .bandwidth)
    lnet-density -q few.json --summary | holds ".bandwidth == $scott"
}
