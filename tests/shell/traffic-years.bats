#!/usr/bin/env bats
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

# The works do nothing but cut the traffic at their junctions by 40%, and the years before are snowy.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    python3 -B "$root/tests/calibrate/traffic_years.py" 1 1 0.6 0.1 .
    lnet-build -q --crs none roads.csv events.csv --series snow.csv -o "$town"
}

risk() { lnet-risk -q --junction-radius 20 "$@"; }
effect() { lnet-effect -q --junction-radius 20 --treated "$BATS_FILE_TMPDIR/works.csv" "$@"; }

@test "a road whose traffic halved is forecast at its present traffic" {
    jq '.tables.edges |= (.aadt_2023 = .aadt_2022)' "$town" | risk --until 2022 -o steady.json
    jq '.tables.edges |= (.aadt_2023 = (.aadt_2022 | map(. / 2)))' "$town" | risk --until 2022 -o halved.json
    # The middle of a block is no junction's, so the power of sections applies.
    holds '([.tables.terms | .stage, .kind, .term, .estimate] | transpose | map(select(.[0] == "roads" and .[1] == "sections" and (.[2] | startswith("aadt"))))[0][3]) as $power
        | ([.tables.lixels | .start, .end, .risk] + [$steady[0].tables.lixels.risk] | transpose | map(select(.[0] < 100 and 100 < .[1]) | .[2] / .[3]))
        | length > 100 and all(near(pow(0.5; $power); 1e-4)) and ($power | near(0.6; 0.2))' --slurpfile steady steady.json halved.json
    says "The forecast is for the traffic of 2022" risk "$town" --report
    says "traffic is taken by year, from the columns of 'aadt' for 2017 to 2022" lnet-risk "$town" --summary
    risk "$town" --literal --exposure aadt_2019 --summary | holds '.traffic_factor == null and (.forecast | near($events; 1e-9))' \
        --argjson events "$(jq '.tables.events.edge | length' "$town")"
}

@test "a back-test sees no later traffic, and no later weather" {
    risk "$town" --exposure aadt --covariates snow --backtest 2021-01-01 | jq .tables.lixels >true.json
    jq '.tables.edges |= (.aadt_2021 |= reverse | .aadt_2022 |= map(3 * .)) | .tables.series.snow |= .[:-700] + [range(700) | 9]' "$town" |
        risk --exposure aadt --covariates snow --backtest 2021-01-01 | jq .tables.lixels | cmp - true.json
    jq '.tables.edges |= del(.aadt_2017, .aadt_2018, .aadt_2019)' "$town" >late.json
    says "the back-test sees that later year" lnet-risk late.json --exposure aadt --backtest 2019-01-01 --summary
}

@test "rates are for the traffic of their years" {
    jq '.tables.edges |= (reduce range(2017; 2023) as $year (.; .["aadt_\($year)"] |= map(1000 * ($year - 2016))))' "$town" >rising.json
    # Two arms' worth enter, and the leap year has a day more.
    lnet-hotspots -q rising.json --junction-radius 20 --until 2020 --months 24 --kind junction --sim 0 |
        holds '.tables.hotspots | .traffic != [] and (.traffic | all(near(2 * (3000 * 365 + 4000 * 366) / 731; 1e-3)))'
}

@test "a change in traffic is not taken for the works' effect" {
    effect "$town" -o study.json
    holds '.summary.effect | .lower < 1 and 1 < .upper and (.traffic_factor | near(pow(0.6; 0.6); 0.1))
        and .traffic_factor_lower < .traffic_factor and (.with_traffic | near($study[0].summary.effect | .cmf * .traffic_factor; 1e-9))
        and .upper / .lower > .with_traffic_upper / .with_traffic_lower' --slurpfile study study.json study.json
    effect "$town" --literal --exposure aadt_2019 --summary | holds '.cmf | near($study[0].summary.effect.with_traffic; 0.1)' --slurpfile study study.json
}

@test "traffic that changes alike wherever it is known accounts for nothing" {
    jq '.tables.edges |= (.aadt_2017 as $base | reduce range(2017; 2023) as $year (.;
        .["aadt_\($year)"] = ($base | to_entries | map(if .key < 400 then .value * ($year - 2010) else null end))))' "$town" |
        effect | holds '.tables.effect.traffic_factor | all(near(1; 1e-3))'
}

@test "the forecast is for usual weather, which lnet-effect has no need of" {
    # The true rates on the period's days, and on all days.
    risk "$town" --until 2019 --covariates snow -o snow.json
    holds '([.tables.series | .date, (.snow | map(0.1 * . | exp))] | transpose) as $days
        | (($days | map(.[1]) | add / length) / ($days | map(select(.[0] >= "2017" and .[0] < "2020")[1]) | add / length)) as $truth
        | .summary.risk | (.series_factor | near($truth; 0.03)) and $truth < 0.92 and (.series.snow | (.estimate - 0.1 | fabs) < 2 * .se and .se < 0.02)' snow.json
    risk "$town" --until 2019 --summary | holds '$snow[0].summary.risk as $own | .forecast * $own.series_factor | near($own.forecast; 1e-9)' --slurpfile snow snow.json
    effect "$town" --covariates snow --csv | cmp - <(effect "$town" --csv)
    jq '.tables.series.snow |= map(1)' "$town" >flat.json
    refuses 1 "does not vary within any month" risk flat.json --covariates snow
}
