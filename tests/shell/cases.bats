#!/usr/bin/env bats
# The awkward inputs and the public data, through lnet-build.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"

check_case() {
    local arguments result=0
    mapfile -t arguments < <(jq -r '.roads, (.events // empty), .args[]' "$1/expect.json")
    (cd "$1" && lnet-build "${arguments[@]}") >out.json 2>errors || result=$?
    holds '.expect as $e | $out[0] as $d | $d.summary.build as $s | $e.exit == $result
        and all("edges", "vertices", "components", "events", "dropped"; $e[.] == null or $e[.] == $s[.])
        and ($e.length == null or ($s.length | near($e.length; $e.length_rtol)))
        and all($e.stderr_has[]?; . as $word | $errors | ascii_downcase | contains($word))
        and ($e.times == null or $e.times == ($d.tables.events.time | map((. + "T00:00:00")[:19])))
        and all($e.marks // {} | to_entries[]; .value == ($d.tables.events[.key] | map(tostring)))' \
        --slurpfile out out.json --rawfile errors errors --argjson result "$result" "$1/expect.json"
}

@test "every case gives what it expects" {
    needs_shared
    for folder in "$shared"/cases/*/; do
        echo "$folder"
        check_case "$folder"
    done
}

@test "the planar sets have the reference topology" {
    for name in simplenet chicago dendrite spiders wa; do
        build_shared "$name"
        holds '.summary.build as $s | $t[0] | ($s.length / .total_length | near(1; 1e-9))
            and $s.events == .events.count
            and all("vertices", "edges", "components"; $s[.] == $t[0].source_graph[.])' \
            --slurpfile t "$shared/reference/$name/topology.json" "$name.json"
    done
}

@test "Montreal is the same from its shapefiles and from longitudes and latitudes" {
    build_shared montreal
    lnet-build -q "$shared/data/montreal/network-lonlat.geojson" "$shared/data/montreal/events-lonlat.csv" |
        holds '$m[0] as $m | .tables.edges.from == $m.tables.edges.from and .tables.edges.to == $m.tables.edges.to
            and (.summary.build.length | near(318567.80; 1e-6) and near($m.summary.build.length; 1e-3))
            and .summary.build.on_junctions == 293 and $m.summary.build.on_junctions == 293
            and ([.tables.events.snap, $m.tables.events.snap] | transpose | all(.[0] - .[1] | fabs < 0.01))' \
            --slurpfile m montreal.json
}

@test "snapping distances equal the reference" {
    needs_shared
    for set in "geodanet streets crimes" "montreal network events"; do
        read -r name roads events <<<"$set"
        tail -n +2 "$shared/reference/$name/snap.csv" | cut -d, -f3 >distances
        lnet-build -q --crs none --snap 400 "$shared/data/$name/$roads.shp" "$shared/data/$name/$events.shp" |
            holds '[.tables.events.snap, $d] | transpose | all(.[0] - .[1] | fabs < 1e-6)' --slurpfile d distances
    done
}

@test "feet become metres, and Montreal's main roads keep their 31 parts" {
    needs_shared
    lnet-build -q "$shared/data/geodanet/streets.shp" "$shared/data/geodanet/crimes.shp" |
        holds '.unit == "m" and (.summary.build | .events == 287 and (.length | near(104414.09 * 0.3048006; 1e-3)))'
    lnet-build -q "$shared/data/montreal-main/network.shp" --summary |
        holds '.components == 31 and .roads.duplicates > 0'
}
