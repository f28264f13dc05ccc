#!/usr/bin/env bats
# --config, which every tool has.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "settings give the same bytes as flags, and the command line overrides them" {
    printf '%s\r\n' $'\xef\xbb\xbf# The town' 'quiet' '[build]' 'time = ["date", "hour"]  # both' 'largest_component = false' \
        "where = \"user\" = 'cyclist' AND id <> '#1'" 'snap = "50"' '[lnet-kfunc]' 'sim = 9' 'r-max = 0.2km' >town.toml
    local files=("$example/roads.geojson" "$example/accidents.csv")
    lnet-build -q "${files[@]}" --time date,hour --where "\"user\" = 'cyclist' AND id <> '#1'" --snap 50 |
        lnet-kfunc -q --sim 9 --r-max 0.2km >flags.json
    lnet-build "${files[@]}" --config town.toml | lnet-kfunc --config town.toml | cmp - flags.json
    sed -i 's/^\[build\]/&\nquiet = true/; /^quiet\r/d' town.toml
    lnet-kfunc -q "${files[@]}" --config town.toml | cmp - flags.json
    lnet-kfunc -q "$town" --config town.toml --sim 3 | holds '.history[-1].options == {"r-max": "0.2km", sim: "3"}'
}

@test "shards keep the values, so they merge once the file is gone" {
    printf '%s\n' 'sim = 9' 'seed = 4' >run.toml
    lnet-kfunc -q "$town" --config run.toml >whole.json
    for shard in 1 2; do lnet-kfunc -q "$town" --config run.toml --shard "$shard/2" -o "$shard.json"; done
    rm run.toml
    lnet-merge -q 1.json 2.json | cmp - whole.json
}

@test "a flag that repeats takes a list, or several lines" {
    printf '%s\n' id,kind 000001,bus >a.csv
    printf '%s\n' 'attach = [' '  "a=a.csv",  # one' "  'b=a.csv'," ']' 'attach-by = id' 'attach = c=a.csv' >town.toml
    lnet-build -q "$town" "$example/accidents.csv" --config town.toml --summary | holds '(.attached | keys) == ["a", "b", "c"]'
}

@test "quoted values and lists are TOML, and what TOML refuses is refused with its line" {
    printf '%s\n' id,x,y,user a,1,0,Auto b,2,0,Vélo 'c,3,0,a\b #1' >crashes.csv
    lines_file roads.csv '0 0,10 0'
    cat >escapes.toml <<'END'
[build]
crs = 'none'  # it's planar
where = """user = 'V\u00e9lo'
    OR user = 'a\\b #1'"""
END
    lnet-build -q roads.csv crashes.csv --config escapes.toml | holds '.tables.events.id == ["b", "c"]'
    lnet-dist -q roads.csv crashes.csv --config escapes.toml | holds '.tables.events.id == ["b", "c"]'
    local value
    for value in '"C:\data\out.json"' '"open' '[a, b]' '["a",' '["a"] b'; do
        printf '%s\n' 'sim = 9' "mark = $value" >bad.toml
        refuses 2 "bad.toml: line 2" lnet-kfunc "$town" --config bad.toml
    done
}

@test "a mistake in the settings is refused by every tool, with its line" {
    local tool
    printf '%s\n' '# note' 'no-such-flag = 1' >bad.toml
    for tool in "$(dirname "$(command -v lnet-build)")"/lnet-*; do
        refuses 2 "bad.toml: line 2: ${tool##*/} has no setting" "$tool" word --config bad.toml
    done
    refuses 2 "names no tool" lnet-kfunc "$town" --config <(printf '%s\n' '[kfunk]' 'sim = 9')
    refuses 2 "set twice" lnet-kfunc "$town" --config <(printf '%s\n' 'sim = 9' 'seed = 2' 'sim = 19')
    refuses 2 "true or false" lnet-kfunc "$town" --config <(echo 'csv = maybe')
    refuses 2 "not both" lnet-kfunc "$town" --config <(printf '%s\n' csv summary)
    refuses 2 "not a length" lnet-kfunc "$town" --config <(echo 'r-max = far')
    refuses 2 "absent.toml" lnet-kfunc "$town" --config absent.toml
    echo 'sim = 9' >good.toml
    refuses 2 "is an input" lnet-kfunc "$town" --config good.toml -o good.toml
}

@test "the monthly job takes another city's columns from settings.toml" {
    cp "$example"/{Makefile,roads.geojson} .
    mkdir exports
    sed '1s/^id,/Report #,/' "$example/accidents.csv" >exports/2025-12.csv
    printf '%s\n' '[build]' 'unique-by = "Report #"' 'severity = severity' 'join = 1' '[hotspots]' 'sim = 19' \
        '[corridors]' 'share = 0.2' >settings.toml
    run -0 make -s
    holds '.summary.build.severity.fatal > 0 and .history[-1].options.sim == "19"' results/2025-12/hotspots.json
    make -q
    touch -d '+1 second' settings.toml
    run -1 make -q
}
