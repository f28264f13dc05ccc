#!/usr/bin/env bats
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

every=$BATS_FILE_TMPDIR/every.json
awkward='</script><img src=x onerror="window.hacked=1"> O'"'"'Neil & 東京'

setup_file() {
    build_town
    jq --arg name "$awkward" '.tables.edges.name[] |= if . == "Quarry St" then $name else . end' "$town" |
        lnet-density -q --mark user --from cyclist | lnet-kfunc -q --sim 19 | lnet-voronoi-csr -q | lnet-clutter -q | lnet-orient -q --sim 19 |
        lnet-lisna -q --sim 19 | lnet-rho -q aadt | lnet-fit -q '~ log(aadt)' --model cox-thomas | lnet-fit -q '~ x + aadt' --penalty lasso --as lasso |
        lnet-dist -q | lnet-risk -q --backtest 2025 | lnet-corridors -q | lnet-effect -q --treated "$example/works.csv" | lnet-hotspots -q --exposure aadt -o "$every"
}

words_in() { xmllint --xpath 'string(/*)' "$1"; }

@test "every view is well-formed SVG with no NaN, and a PNG, and a PDF" {
    run -1 lnet-plot nothing "$every"
    mapfile -t views < <(grep -oE '[a-z-]+:[a-z]+' <<<"$output")
    ((${#views[@]} >= 29))
    for view in "${views[@]}" edges.class events.harm vertices.x; do
        lnet-plot "$view" "$every" -o view.svg
        xmllint --noout view.svg
        run -1 grep -E '[M "(]-?(nan|inf)[ ")]' view.svg
    done
    lnet-plot "$every" -o map.png
    gdalinfo map.png | grep 'Size is 1840,' >/dev/null
    lnet-plot kfunc "$every" -o k.pdf
    [[ $(head -c 5 k.pdf) == %PDF- ]]
}

@test "the last result is drawn unless another is named, even after jq sorts the keys" {
    jq -S . "$every" | lnet-plot >last.svg
    [[ $(words_in last.svg) == *"Hot spots"*"1. ${awkward:0:30}"* ]]
    lnet-plot density:map "$every" --show-as surface --zoom 'Rope St' --title 'a < b' >named.svg
    [[ $(words_in named.svg) == *"a < b"*"Events per km"* ]]
}

@test "rejected events are drawn where the file put them" {
    lines_file roads.csv '0 0,100 0' '0 0,0 100'
    printf 'x,y\n5,0\n50,50\n,\n' >events.csv
    lnet-build -q --crs none roads.csv events.csv -o built.json
    holds '.tables.rejected == {reason: ["too_far"], x: [50], y: [50]}' built.json
    lnet-plot built.json | grep Rejected >/dev/null
    lnet-sim uniform built.json | holds '.tables.rejected == null'
}

@test "what cannot be drawn is refused, with what can" {
    refuses 1 "what can be drawn is build:map" lnet-plot kfunc "$town"
    lnet-hotspots -q "$town" --months 1 --until 2020-01 -o empty.json
    refuses 1 "'hotspots' is empty" lnet-plot empty.json
    refuses 1 "has no place on the map" lnet-plot kfunc.r "$every"
    refuses 2 "must end in .svg" lnet-plot "$town" -o map.jpg
    refuses 1 "missing.shp" lnet-plot missing.shp accidents.csv
    refuses 1 "shows no roads" lnet-plot "$town" --zoom 9000,9000,9100,9100
}
