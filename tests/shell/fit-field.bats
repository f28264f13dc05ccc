#!/usr/bin/env bats
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

setup_file() {
    build_town
    lnet-sim grid --side 20 | lnet-sim lgcp-network --n 3000 --radius 100 --variance 1.5 --intensity 'exp(x / 1500)' -o "$BATS_FILE_TMPDIR/field.json"
}
field=$BATS_FILE_TMPDIR/field.json
fit() { lnet-fit -q --model lgcp-network "$@"; }
# The mapped rates, as a share of the events.
total='((.tables | (.lixels | [.fit, .start, .end] | transpose | map(.[0] * (.[2] - .[1])) | add) + (.vertices.fit_mass // [0] | add)) / .summary.fit.events)'
# copied TIMES: repeats each event, by a jq expression of its .key.
copied() { jq -c ".tables.events |= map_values([to_entries[] | range($1) as \$copy | .value])"; }
# moved OFFSET: moves each event along its edge, which is 100 long.
moved() { jq -c ".tables.events |= (.offset = ([.edge, .offset] | transpose | map(.[0] as \$edge | .[1] | $1)))"; }

@test "a field on the network is recovered, whatever the lixels and the threads" {
    fit '~ x' "$field" --lixel 20 -o fine.json
    holds '(.summary.fit | .range_lower < 200 and 200 < .range_upper and .range_upper < 2.5 * .range_lower and .range == 2 * .radius
            and .variance_lower < 1.5 and 1.5 < .variance_upper and .catchment == 0)
        and (.tables.coefficients | .lower[1] < 1 / 1500 and 1 / 1500 < .upper[1])
        and ((.tables.lixels.fit | add * 20) / .summary.fit.events | near(1; 0.02))' fine.json
    fit '~ x' "$field" --lixel 100 --threads 1 | holds '.tables.coefficients == $f[0].tables.coefficients and .summary.fit.range == $f[0].summary.fit.range
        and (.tables.lixels.fit[0] | near($f[0].tables.lixels.fit[:5] | add / 5; 1e-9))' --slurpfile f fine.json
    lnet-plot -o chance.svg <fine.json
    grep -q 'Chance that the rate is over 2 times' chance.svg
}

@test "the chance of exceeding agrees with the interval" {
    # With no terms, they expect the mean rate: the events over 76,000 of road.
    fit '~ 1' "$field" --exceed 1.5 | holds '(1.5 * .summary.fit.events / 76000) as $limit | .tables.lixels
        | [.fit_exceedance, .fit_lower, .fit_upper] | transpose
        | any(.[0] > 0.975) and all((.[0] > 0.975) == (.[1] > $limit) and (.[0] < 0.025) == (.[2] < $limit))'
}

@test "events on junctions, or just beside them, do not shrink the range" {
    # Within 20 of a junction the rate is five times as high, and four events in five are then moved to it.
    lnet-sim lgcp-network "$field" --n 6000 --radius 100 --variance 1.5 --intensity '1 + 4 * junction' -o near.json
    for away in 0 1.5; do
        jq -c --argjson away $away '.tables.events.offset |= [to_entries[] | if .key % 5 == 0 then .value
            elif .value < 20 then $away elif .value > 80 then 100 - $away else .value end]' near.json | fit '~ 1' -o heaped.json
        holds '(.summary.fit | .range_lower > 100 and .range_upper < 800 and .junction_mass == ($away == 0) and .catchment == ($away | ceil))
            and (.tables.coefficients.rate_ratio[1] | near(4 * 20 * 3.8; 0.1))
            and ('"$total"' | near(1; 0.003))' --argjson away $away heaped.json
    done
}

@test "copies of events, and a freak stack, leave the range as it was" {
    fit '~ x' "$field" -o clean.json
    for times in 5 'if .key % 10 == 0 then 6 else 1 end' '1 + .key % 7' 'if .key == 7 then 3000 else 1 end'; do
        copied "$times" <"$field" | fit '~ x' |
            holds "(.summary.fit.range / \$c[0].summary.fit.range | near(1; 0.02)) and ($total | near(1; 0.003))" --slurpfile c clean.json
    done
}

@test "road that snapping has emptied belongs to the junction" {
    for ring in 20 35; do
        moved "if . < $ring then 0 elif . > 100 - $ring then 100 else . end" <"$field" >snapped.json
        for times in 1 'if .key % 10 == 0 then 6 else 1 end' 'if .key == 0 then 3000 else 1 end'; do
            copied "$times" <snapped.json | fit '~ x' |
                holds "(.summary.fit | (.catchment / $ring | near(1; 0.05)) and .range > 200 and .range < 400) and ($total | near(1; 0.003))"
        done
    done
}

@test "a rounded position stands for the road around it" {
    # Mileposts, the middles of blocks, uneven address points, and vertices. Coarse positions smooth the field.
    for offset in '. / 25 | round * 25' 50 'if . < 50 then 0 else 100 end' \
        '(. / 33.4 | floor) as $k | 33.3 * ($k + 0.05 + 0.9 * (($edge * 3 + $k) * 12.9898 | sin * 43758.5453 | . - floor))'; do
        moved "$offset" <"$field" | fit '~ x' |
            holds "(.summary.fit | .range > 200 and .range < 600 and (.variance / 1.5 | near(1; 0.15))) and ($total | near(1; 0.003))"
    done
}

@test "a few stacks alone are said to tell little" {
    for times in 'if .key % 600 == 7 then 200 else 0 end' 'if .key % 300 == 7 then pow(2; .key / 300 | floor) else 0 end'; do
        for offset in . 0; do
            moved "$offset" <"$field" | copied "$times" >few.json
            says "the events say little" lnet-fit '~ 1' --model lgcp-network few.json -o fitted.json
            holds "$total | near(1; 0.1)" fitted.json
        done
    done
}

@test "a town in empty country has no range" {
    lnet-sim poisson "$field" --n 3000 --intensity 'exp(-(x + y) / 150)' -o corner.json
    says "no range within this network" lnet-fit '~ 1' --model lgcp-network corner.json --report
}

@test "junctions alone have a field" {
    moved 'if . < 50 then 0 else 100 end' <"$field" | jq -c '.tables.vertices as $v | .tables.edges as $e
        | .tables.events |= (([.edge, .offset] | transpose | map(if .[1] == 0 then $e.from[.[0]] else $e.to[.[0]] end)
            | map(($v.x[.] % 1900 != 0) or ($v.y[.] % 1900 != 0))) as $kept | map_values([., $kept] | transpose | map(select(.[1])[0])))' |
        fit '~ x' | holds ".tables.coefficients.term == [\"(Intercept)\", \"x\"] and .summary.fit.range_lower > 100 and ($total | near(1; 0.003))"
}

@test "a field on the network is a null, and its fit says what it cannot tell or do" {
    lnet-kfunc -q "$field" --null lgcp-network:radius=100,variance=1.5,intensity='0.02 * exp(x / 1500)' --sim 39 --r-max 200 --summary | holds '.p_value > 0.025'
    lnet-sim poisson "$field" --n 300 -o random.json
    says "the events say little of the field's range or variance" lnet-fit '~ 1' --model lgcp-network random.json --report
    refuses 2 "--exceed goes with" lnet-fit '~ 1' --exceed 2 "$town"
    refuses 2 "takes no --robust" fit '~ 1' --robust "$town"
    refuses 1 "lower --variance" lnet-sim lgcp-network "$town" --radius 5 --variance 100
}
