#!/usr/bin/env bats
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "one seed gives the same bytes at any number of threads" {
    lnet-kfunc -q "$town" --sim 19 --threads 1 >one.json
    lnet-kfunc -q "$town" --sim 19 --threads 5 | cmp - one.json
    lnet-kfunc -q "$town" --sim 19 --seed 2 |
        holds '.tables.kfunc.upper != $one[0].tables.kfunc.upper' --slurpfile one one.json
}

@test "the report gives the finding and its caveat" {
    says "more clustered than random from 0 m to 500 m, p = 0.01" lnet-kfunc "$town" --r-max 500 --sim 99 --null csr --report
    says "--null junction allows for" lnet-kfunc "$town" --sim 19 --null csr --report
    says "No test was made" lnet-kfunc "$town" --report
}

@test "each null sets the expected curve" {
    lnet-kfunc --literal -q "$town" --sim 39 | lnet-kfunc -q --sim 39 --null junction --as junction |
        lnet-kfunc -q --sim 39 --null intensity:aadt --as traffic |
        lnet-kfunc --literal -q --sim 39 --lambda aadt --as weighted |
        holds '.tables | .kfunc.r[50] as $r | .kfunc.expected[0] == 0 and .junction.expected[0] > 1
            and (.kfunc.expected[50] | near($r; 0.02)) and .traffic.expected[50] > 1.5 * $r
            and (.weighted.expected[50] | near($r; 0.1))'
    refuses 2 "junction" lnet-kfunc "$town" --sim 9 --null nonsense
    refuses 1 "must hold numbers" lnet-kfunc "$town" --lambda severity
}

@test "K from the files equals the reference" {
    for name in simplenet chicago dendrite spiders; do
        build_shared "$name"
        lnet-kfunc -q "$name.json" --coincident ignore --r-max "$(jq '.r[-1]' "$shared/reference/$name/k.json")" --steps 40 |
            holds '.tables.kfunc.observed | gap($k[0].Ang.exact) < 1e-9' --slurpfile k "$shared/reference/$name/k.json"
    done
}

@test "K on Western Australia equals spatstat.Knet" {
    build_shared wa
    tail -n +2 "$shared/reference/wa/k.csv" | cut -d, -f2 >knet
    lnet-kfunc -q wa.json --r-max 1000 --steps 40 --csv | tail -n +2 | cut -d, -f2 |
        holds 'gap($knet) < 1e-6' --slurp --slurpfile knet knet
}

@test "the main job runs on Montreal and Western Australia" {
    for name in montreal wa; do
        build_shared "$name"
        lnet-density -q "$name.json" --bandwidth 1000 | lnet-kfunc -q --r-max 1000 --sim 99 --summary |
            holds '.p_value <= 0.02'
    done
}

@test "the mark connection equals the reference" {
    build_shared chicago
    lnet-kfunc -q chicago.json --stat connect --mark type --from theft --to damage --bandwidth 30 --steps 40 \
        --r-max "$(jq '.r[-1]' "$shared/reference/chicago/pcf.json")" |
        holds '.tables.kfunc.observed | gap($r[0].markconnect.exact) < 1e-9' --slurpfile r "$shared/reference/chicago/pcf.json"
}

@test "an intensity of all types is shared among them" {
    lnet-sim clutter "$town" --intensity 'aadt / 50000' --feature 'aadt / 150000' -o types.json
    for stat in cross "dot" pcf; do
        lnet-kfunc -q types.json --stat "$stat" --mark sim_feature --from 1 --lambda aadt --r-max 200 |
            holds '.tables.kfunc | .observed[50] / .expected[50] | near(1; 0.3)'
    done
}

@test "the new hot spot shows in space and time, and shuffled times do not" {
    lnet-kfunc -q "$town" --r-max 50 --t-max 120 --sim 99 --summary | holds '.null == "relabel" and .p_value <= 0.02'
    jq '.tables.events |= (.time as $t | .time = [range(988) | $t[. * 389 % 988]])' "$town" |
        lnet-kfunc -q --r-max 50 --t-max 120 --sim 99 --summary | holds '.p_value > 0.05'
}

# dated N FORMAT DAYS: N events on one spot, one every so many days from 2001-01-15.
dated() {
    planar spot.json '0 0,100 0' 50,0 50,0
    jq --argjson n "$1" --arg format "$2" --argjson step "$3" '.tables.events |= (map_values([.[0]] as $v | [range($n) | $v[0]])
        | .time = [range($n) | 979516800 + . * $step * 86400 | floor | strftime($format)])' spot.json
}

@test "the space-time K is right for hours, dates, months and years, up to the whole period" {
    # With one event in each of n ticks, all pairs but an event's own are there: t less half a tick, times n / (n - 1).
    local format days
    for tick in '%Y-%m-%dT%H:%M:%S 0.25' '%Y-%m-%d 1' '%Y-%m 30.4375' '%Y 365.25'; do
        read -r format days <<<"$tick"
        dated 24 "$format" "$days" | lnet-kfunc -q --r-max 1 --steps 1 --t-max "$(jq -n "23 * $days")" --t-steps 23 |
            holds '.tables.kfunc.observed[1:24] | gap([range(23) | 50 * (. + 0.5) * $days * 24 / 23]) < 1e-9' --argjson days "$days"
    done
    dated 24 %Y-%m-%d 1 >days.json
    refuses 1 "over 23 days apart; lower it" lnet-kfunc days.json --t-max 24
    says "known only to within 1 day" lnet-kfunc days.json --t-max 5 --report
    jq '.tables.events.time[3] = "2001-01"' days.json >mixed.json
    refuses 1 "row 3: its time is only 2001-01" lnet-kfunc mixed.json --t-max 5
    dated 24 %Y-%m-%dT%H:%M:%S 0.13 | jq '.tables.events.time |= (.[1] = .[0])' >twice.json
    says "1 event repeats both the place and the time" lnet-kfunc twice.json --t-max 1 --report
}

@test "two clustered types are independent, unless they share their clusters" {
    lnet-sim grid --side 8 -o grid.json
    cross=(lnet-kfunc -q --stat cross --mark type --from 0 --r-max 100 --steps 10 --null independent --summary)
    for seed in {1..40}; do
        lnet-sim thomas grid.json --n 150 --radius 15 --seed "$seed" |
            jq -c '.tables.events |= (.type = (.sim_cluster | map(. % 2)))' | "${cross[@]}" --sim 19 --seed "$seed"
    done | holds '(map(select(.p_value <= 0.05)) | length) <= 6' --slurp
    lnet-sim thomas grid.json --n 150 --radius 15 | jq '.tables.events |= (.type = (.edge | keys | map(. % 2)))' |
        "${cross[@]}" --sim 99 | holds '.p_value <= 0.02 and .departures[0].direction == "clustered"'
    refuses 2 "share no event" lnet-kfunc "$town" --null independent --sim 9
    refuses 2 "does not go with --stat dot" lnet-kfunc "$town" --stat dot --mark user --from cyclist --null independent --sim 9
    refuses 2 "is for lnet-orient" lnet-kfunc "$town" --null clusters --sim 9
}

@test "a model that serves as a null makes as many events as there are" {
    lnet-sim grid --side 6 | lnet-sim uniform --n 60 -o few.json
    local model
    for model in poisson thomas:radius=20 lgcp:radius=300 directional:radius=50,angle=0; do
        lnet-voronoi-csr -q few.json --null "$model" --sim 5 | holds '.tables.tiles.expected_simulated | add | near(60; 1e-9)'
    done
    for model in matern2:radius=30 hardcore:radius=25; do
        lnet-voronoi-csr -q few.json --null "$model" --sim 19 | holds '.tables.tiles.expected_simulated | add | near(60; 0.03)'
    done
    refuses 1 "cannot be made to give 60 events" lnet-voronoi-csr few.json --null matern1:radius=200 --sim 5
}

@test "local K flags the events of the hot section" {
    lnet-kfunc -q "$town" --local --r-max 40 --coincident ignore --sim 39 | holds '.tables.events
        | [.simulated_as, .kfunc_p_adjusted] | transpose | map(select(.[0] == "hot section" and .[1] <= 0.05)) | length > 20'
}

@test "flags that do not go together are refused" {
    refuses 2 "needs --mark" lnet-kfunc "$town" --stat cross
    refuses 2 "does not go with --stat j" lnet-kfunc "$town" --stat j --metric euclidean
    refuses 2 "has a unit" lnet-kfunc "$town" --metric cost:aadt --r-max 1km
    refuses 2 "does not use marks" lnet-kfunc "$town" --null relabel --sim 9
    refuses 1 "--oneway" lnet-kfunc "$town" --metric directed
}

@test "an intensity from the same events is estimated anew in each simulation, or the test is refused" {
    local method
    for method in heat 'heat --adaptive' sum 'convolution --kernel uniform' split; do
        # shellcheck disable=SC2086
        lnet-density -q "$town" --method $method --bandwidth 150 --leave-one-out -o smooth.json
        # Random events give K = r only if the intensity is their own.
        lnet-kfunc -q smooth.json --lambda density_loo --null csr --sim 3 -o anew.json
        holds '.summary.kfunc.lambda_estimated_anew and (.tables.kfunc | .expected[-1] / .r[-1] | near(1; 0.1))' anew.json
    done
    says "is estimated anew in each simulation" lnet-kfunc smooth.json --lambda density_loo --sim 3 --report
    lnet-density -q "$town" --weight harm --leave-one-out -o weighted.json
    refuses 2 "cannot repeat" lnet-kfunc weighted.json --lambda density_loo --sim 3
}
