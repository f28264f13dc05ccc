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
