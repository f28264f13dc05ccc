#!/usr/bin/env bats
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "simulated events replace the old ones and their results, and say what they are" {
    lnet-density -q "$town" | lnet-sim uniform --n 50 --intensity density | holds '(.summary | keys) == ["build", "sim"]
        and .summary.sim.simulated and .summary.build.events == 50 and .tables.lixels == null and .tables.events.severity == null'
    lnet-sim uniform "$town" >one.json
    lnet-sim uniform "$town" | cmp - one.json
    holds '.summary.sim.events == 988' one.json
}

@test "a Poisson pattern follows a formula in x and y" {
    planar line.json '0 0,100 0'
    lnet-sim poisson line.json --intensity '4 * x' |
        holds '.tables.events.x | (length | near(20000; 0.03)) and (add / length | near(200 / 3; 0.01))'
}

@test "every model serves as a null, and is not rejected by its own pattern" {
    lnet-sim grid --side 8 -o grid.json
    for model in poisson matern:radius=40 thomas:radius=30 matern1:radius=25 matern2:radius=30 inhibition:radius=30; do
        local radius=()
        [[ $model != *=* ]] || radius=(--radius "${model#*=}")
        lnet-sim "${model%:*}" grid.json --n 150 "${radius[@]}" -o pattern.json
        lnet-kfunc -q pattern.json --r-max 100 --sim 99 --null "$model" --summary | holds '.p_value > 0.01'
        [[ $model == poisson ]] || lnet-kfunc -q pattern.json --r-max 100 --sim 99 --summary | holds '.p_value <= 0.05'
    done
}

@test "a wrong setting is named" {
    refuses 2 "needs --radius" lnet-sim thomas "$town"
    refuses 2 "--radius has no effect" lnet-sim uniform "$town" --radius 5
    refuses 2 "the models are" lnet-sim gaussian "$town"
    refuses 2 "takes no input" lnet-sim grid "$town"
    refuses 1 "did you mean 'aadt'" lnet-sim poisson "$town" --intensity 'addt / 1e6'
    refuses 1 "zero or more" lnet-sim poisson "$town" --intensity x
    refuses 1 "over the limit" lnet-sim poisson "$town" --intensity aadt
}

@test "--on-junctions moves that share of the events to junctions" {
    lnet-sim city --edges 2000 --n 4000 --on-junctions 0.7 -o heaped.json
    jq -e '.tables | .edges.length as $length | [.events | [.edge, .offset] | transpose[]
        | select(.[1] == 0 or .[1] == $length[.[0]])] | length | . > 2700 and . < 2900' heaped.json
}
