#!/usr/bin/env bats
# Changes in how accidents were recorded.
# shellcheck source=helpers.bash disable=SC2016
source "$BATS_TEST_DIRNAME/helpers.bash"
setup_file() { build_town; }

@test "a steady town has the table, with no rows" {
    holds '.tables.coverage | .kind == [] and keys_unsorted == ["kind", "column", "from", "until", "note", "value", "factor"]' "$town"
}

@test "missing months are named, kept through a filter, and dropped with their events" {
    grep -vE '2024-0[456]-' "$example/accidents.csv" >holed.csv
    says "no accidents are dated from 2024-04 to 2024-06" lnet-build "$town" holed.csv -o holed.json
    holds '.tables.coverage.note[0] as $note | .summary.build.warnings | index($note) != null' holed.json
    lnet-build -q holed.json --where "time < '2025'" | holds '.tables.coverage.kind == ["gap"]'
    lnet-build -q holed.json "$example/accidents.csv" | holds '.tables.coverage.kind == []'
    lnet-build -q "$town" holed.csv --literal | holds '.tables.coverage.kind == []'
    lnet-sim -q uniform --n 10 <holed.json | holds '.tables.coverage == null'
    lnet-plot build:months -o months.svg <holed.json
    grep -q '>Gap<' months.svg
}

@test "a silent district is outlined with no column to name it" {
    needs_shared
    local case=$shared/faults/gap-district-stops-reporting
    lnet-build -q "$case/roads.geojson" "$case/crashes.csv" -o all.json
    lnet-build -q all.json --largest-component | holds '.tables | .coverage_edges.edge as $part
        | .coverage.from == ["2023-07-01"] and .coverage.factor == [0]
        and ([.events | [.edge, .force] | transpose[] | select((.[0] | IN($part[])) != (.[1] == "W"))] | length) < 50'
}

@test "Cambridge places fewer rows, and codes no cyclist, from 2015" {
    needs_shared
    lnet-build -q "$shared"/data/cambridge/{roads.geojson,crashes.csv} -o cambridge.json
    holds '.tables.coverage | (.note | unique | length) == 2 and (.from | unique) == ["2015-01-01"]
        and .factor[.value | index("cyclist")] == 0 and (.factor[.kind | index("placed")] | near(0.73 / 0.94; 0.05))' cambridge.json
    holds '(.tables.unplaced.time | length) == .summary.build.dropped and any(.tables.unplaced.build_user[]; . == "cyclist")' cambridge.json
}

@test "Leeds changes its codes in 2013 and Manhattan its geocoding in 2016; lockdown and winter are no gaps" {
    needs_shared
    local data=$shared/data
    lnet-build -q "$data"/leeds/{roads.gpkg,casualties-*.csv} |
        holds '.tables.coverage | (.note | unique | length) == 1 and (.from | unique) == ["2013-01-01"]'
    lnet-build -q "$data"/manhattan/{roads.geojson.gz,accidents.csv.gz} |
        holds '.tables.coverage | .kind == ["geocoding"] and (.from[0] | startswith("2016"))'
    lnet-build -q "$data"/montreal/{network,events}.shp | holds '.tables.coverage.kind == []'
}
