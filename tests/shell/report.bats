#!/usr/bin/env bats
# What the file of a report holds. tests/browser has what a reader can do with it.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    mkdir 'private folder'
    awk -F, -v OFS=, '{ print $0, NR == 1 ? "driver" : "Person" NR }' "$example/accidents.csv" >'private folder/crashes.csv'
    cp "$example"/{roads.geojson,works.csv} 'private folder'
    lnet-build -q "$PWD/private folder/"{roads.geojson,crashes.csv} --severity severity --where "time >= '2023-03'" --covariate "limit=private folder/roads.geojson:speed" -o "$town"
    lnet-hotspots -q "$town" --until 2024 -o 'private folder/earlier.json'
    lnet-hotspots -q "$town" --exposure aadt --previous "$PWD/private folder/earlier.json" | lnet-effect -q --treated './private folder/works.csv' | lnet-clutter -q -o found.json
}

part() { sed -n "s|^<script id=\"$1\" type=\"application/json\">\(.*\)</script>\$|\1|p" "$2"; }

@test "it holds no folder, and no column that was not asked for or usual" {
    says "each accident's place, time, severity, user" lnet-plot "$BATS_FILE_TMPDIR/found.json" -o usual.html
    grep -q 'crashes.csv' usual.html
    run -1 grep -E "private folder|$BATS_FILE_TMPDIR|Person[0-9]" usual.html
    lnet-plot -q "$BATS_FILE_TMPDIR/found.json" --columns driver -o chosen.html
    grep -q Person17 chosen.html
    run -1 grep -E 'cyclist|000123' chosen.html
    refuses 1 "no column 'drivr'" lnet-plot "$town" --columns drivr -o never.html
    refuses 2 "are for a report" lnet-plot "$town" --no-events -o never.png
}

@test "with no events it holds counts of larger places, and nothing of any one accident" {
    lnet-plot "$BATS_FILE_TMPDIR/found.json" --no-events -o bare.html
    part accident-data bare.html | holds '.count == 0 and .spots.steps == [] and .members == {} and all(.facets[]; .codes == [] and .role != "detail")
        and ([.tallies.hotspots[][0] | add] | min == 5)'
    part map-data bare.html | holds '.layers == []'
}

@test "the title tells of filters and of simulation" {
    lnet-hotspots -q "$town" --focus "user = 'cyclist'" --months 12 | lnet-plot -q --format html >narrow.html
    grep -E "<title>Road accidents, March 2023 to December 2025. Only those where time .*= .*2023-03.*[0-9]+ accidents where user = .*cyclist.*, 2025</title>" narrow.html >/dev/null
    lnet-sim uniform "$town" | lnet-hotspots -q | lnet-plot -q --format html >random.html
    grep -q '<title>Simulated accidents</title>' random.html
    grep -q 'No junction or section has more accidents than its like' random.html
    run -1 grep 'class="badge"' random.html
}

@test "a document of the first format, and one with no events, give a report" {
    lnet-plot -q "$root/tests/samples/format-1.json" -o old.html
    part accident-data old.html | holds '.count > 0'
    lnet-build -q "$example/roads.geojson" | lnet-plot --format html >empty.html
    part accident-data empty.html | holds '.count == 0'
}
