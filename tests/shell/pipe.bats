#!/usr/bin/env bats
# What every tool shares: input, output, the document and failures.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "a tool reads a pipe, a file, or roads and events alike" {
    lnet-kfunc -q --csv <"$town" >piped.csv
    lnet-kfunc -q --csv "$town" | cmp - piped.csv
    lnet-kfunc -q --csv "$example/roads.geojson" "$example/accidents.csv" | cmp - piped.csv
    [[ $(head -n 1 piped.csv) == r,observed,expected,lower,upper ]]
}

@test "a document that jq has rewritten is read, and what jq added is passed on" {
    jq -S '.note = "mine" | .tables.events.half = (.tables.events.harm | map(. / 2))' "$town" |
        lnet-density -q --weight half >out.json
    holds '.note == "mine" and (.summary.density.mass / (.tables.events.half | add) | near(1; 1e-6))
        and (.history | map(.tool)) == ["lnet-build", "lnet-density"]' out.json
}

@test "the saved sample of format 1 opens whole" {
    local sample=$root/tests/samples/format-1.json
    lnet-kfunc -q --as again "$sample" >out.json
    # shellcheck disable=SC2016
    holds '$old[0] as $old | (.tables | del(.again)) == $old.tables
        and (.summary | del(.again, .density.intensity_of)) == $old.summary
        and .summary.density.intensity_of.suffixes == ["", "_loo"]' --slurpfile old "$sample" out.json
}

@test "--as lets a tool run twice, and new events drop every old result" {
    lnet-density -q "$town" --bandwidth 50 | lnet-density -q --bandwidth 200 --as wide |
        lnet-kfunc -q | lnet-kfunc -q --correction none --as plain >all.json
    holds '(.summary | keys) == ["build", "density", "kfunc", "plain", "wide"]
        and .tables.lixels.wide != .tables.lixels.density and .tables.plain != .tables.kfunc' all.json
    lnet-build -q all.json "$example/schools.csv" | holds '(.summary | keys) == ["build"]
        and (.tables | keys) == ["coverage", "edges", "events", "file_rows", "shapes", "vertices"] and .summary.build.events == 3'
}

@test "lengths take units, unless the network has none" {
    lnet-kfunc -q "$town" --r-max 0.3km --summary | holds '.r_max == 300'
    planar line.json '0 0,10 0' 1,0 2,0
    refuses 2 "has a unit" lnet-kfunc line.json --r-max 1km
}

@test "a terminal gets the report, and no wait for input" {
    says "K function of 988 events" script -qec "lnet-kfunc $town" /dev/null
    run -2 script -qec lnet-kfunc /dev/null
    [[ $output == *"no input"* ]]
}

@test "every tool has a version, help that ends with an example, and strict options" {
    local tool
    for tool in "$(dirname "$(command -v lnet-build)")"/lnet-*; do
        says "${tool##*/} 0." "$tool" --version
        "$tool" --help | grep . | tail -n 2 | grep -q 'Example:'
        refuses 2 "--help" "$tool" --no-such-flag
    done
}

@test "an option takes the same kind of value in every tool that has it" {
    local tool
    # The others are lists of a tool's own choices, and --bandwidth is in the unit of what is smoothed.
    # lnet-place takes names where others take a file, and lnet-count several columns where they take one.
    for tool in "$(dirname "$(command -v lnet-build)")"/lnet-*; do "$tool" --help; done |
        sed -nE 's/^  (-.,)?(--[a-z-]+)( ([^ |]+))?.*/\2 \4/p' | grep -vE '^--(method|correction|format|penalty|rank|model|bandwidth) ' |
        grep -vxE -- '--at TEXT|--by COLUMNS' | sort -u >options
    (($(wc -l <options) > 100))
    [[ -z $(cut -d' ' -f1 options | uniq -d | tee /dev/stderr) ]]
}

@test "a tool that is stopped while writing leaves the old output whole" {
    local signal writer staged
    for signal in TERM HUP INT KILL; do
        mkdir "$signal"
        echo old >"$signal/out.csv"
        # A job in the background would otherwise ignore INT.
        env --default-signal=INT lnet-dist -q --pairs --csv <(lnet-sim uniform --n 20000 "$town") -o "$signal/out.csv" &
        writer=$!
        until staged=$(find "$signal" -mindepth 2 -size +0) && [[ -n $staged ]]; do kill -0 "$writer" && sleep 0.02; done
        kill -s "$signal" "$writer"
        wait "$writer" && false
        [[ $(cat "$signal/out.csv") == old ]]
        [[ $signal == KILL || $(ls -A "$signal") == out.csv ]]
    done
}

@test "running out of memory is a message and status 1" {
    [[ -z ${LNET_SANITIZED:-} ]] || skip "the sanitizer needs more address space"
    refuses 1 "out of memory" bash -c "ulimit -v 100000; lnet-density -q '$town' --lixel 0.002 -o out.json"
    [[ -z $(find . -name 'out.json' -o -name '.lnet-*') ]]
}

@test "bad input gets its cause and status 1, and leaves the old output alone" {
    echo old >out
    : >empty.json
    head -c 5000 "$town" >cut.json
    jq '.tables.events.edge[3] = 99999' "$town" >range.json
    jq '.tables.events.offset |= .[1:]' "$town" >ragged.json
    planar one.json '0 0,10 0' 1,0
    refuses 1 "absent.json: No such file" lnet-kfunc absent.json -o out
    refuses 1 "absent.csv" lnet-density "$example/roads.geojson" absent.csv -o out
    refuses 1 "empty" lnet-kfunc empty.json -o out
    refuses 1 "cut off" lnet-kfunc cut.json -o out
    refuses 1 "events, row 3: edge = 99999 is out of range" lnet-kfunc range.json -o out
    refuses 1 "unequal length" lnet-density ragged.json -o out
    refuses 1 "at least two events" lnet-kfunc one.json -o out
    refuses 2 "'nan' is not a length" lnet-density "$town" --bandwidth nan -o out
    refuses 1 "its tables are" lnet-kfunc "$town" --table none -o out
    [[ $(cat out) == old ]]
}

@test "a full disk is a failure, and leaves no partial file" {
    refuses 1 "No space left" bash -c "lnet-density '$town' >/dev/full"
    mkdir small
    refuses 1 "cannot write" bash -c "ulimit -f 8; lnet-density '$town' -o small/out.json"
    refuses 1 "cannot write" bash -c "ulimit -f 8; lnet-export edges '$town' -o small/out.shp"
    [[ -z $(ls -A small) ]]
}

@test "-o replaces an old output, but never an input" {
    cp "$town" in.json
    ln -s in.json link.json
    refuses 2 "is an input" lnet-kfunc in.json -o link.json
    refuses 2 "is an input" bash -c "lnet-kfunc -o in.json <in.json"
    cmp in.json "$town"
    lnet-kfunc -q "$town" --summary -o in.json
    holds '.p_value == null' in.json
}

@test "a reader that stops early ends a tool in silence" {
    { lnet-density -q "$town" --lixel 1 --csv 2>errors || true; } | head -n 1
    [[ ! -s errors ]]
}
