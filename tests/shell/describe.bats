#!/usr/bin/env bats
# shellcheck disable=SC2016  # the variables are jq's
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

setup_file() { build_town; }

@test "every tool describes itself, with no other argument" {
    for tool in "$(dirname "$(command -v lnet-build)")"/lnet-*; do
        "$tool" --describe </dev/null | holds '.name == $name and .about != ""
            and all(.options[], .arguments[]; .kind != "" and .help != "" and has("default"))
            and all(.options[] | select(.default); .help | test("default[: ]") | not)
            and all(.tables[].columns[]; (.type | IN("number", "integer", "text", "any")) and .meaning != "" and has("unit"))' \
            --arg name "${tool##*/}"
    done
}

@test "an option has its kind, range, choices and default" {
    lnet-kfunc --describe | holds '.options | INDEX(.flag) |
        (.["--r-max"] | .kind == "length" and .above == 0 and .default == null) and
        (.["--t-steps"] | .kind == "count" and .minimum == 1 and .maximum == 1000 and .default == 10) and
        (.["--correction"] | .kind == "choice" and .choices == ["ang", "none"] and .default == "ang") and
        .["--lambda"].kind == "column" and .["--local"].default == false and .["--threads"].default == null'
    lnet-hotspots --describe | holds '.options | INDEX(.flag) |
        [.["--focus", "--until", "--previous"].kind] == ["condition", "date", "file"] and .["--sim"].default == 999'
    lnet-build --describe | holds '[.arguments[] | [.flag, .kind, .required, .repeated]] ==
        [["ROADS", "file", true, false], ["EVENTS", "file", false, true]]'
    says "(default 999)" lnet-hotspots --help
}

@test "to give every default changes no result" {
    for tool in lnet-{kfunc,lisna,corridors,spacing}; do
        mapfile -t defaults < <("$tool" --describe |
            jq -r '.options[] | select(.default and (.flag | IN("--t-steps", "--harm") | not)) | "\(.flag)=\(.default)"')
        ((${#defaults[@]} > 1))
        cmp <("$tool" -q "$town" --summary) <("$tool" -q "$town" --summary "${defaults[@]}")
    done
}

# The other tools check their own results, under LNET_CHECK_TABLES.
@test "the tools that make a document declare its tables" {
    declared='[$tool[0].tables[] | .name + "." + .columns[].name] as $declared |
        [.tables | to_entries[] | .key + "." + (.value | keys[])] - $declared'
    holds "$declared"' | map(select(test("^(edges|events)[.]") and (contains(".build_") | not) | not)) == []' \
        --slurpfile tool <(lnet-build --describe) "$town"
    lnet-sim -q grid --side 3 | lnet-sim -q uniform --n 5 | holds "$declared == []" --slurpfile tool <(lnet-sim --describe)
}

@test "storing an undeclared column fails under test" {
    sed 's/^  spacing number/  spacinx number/' "$(command -v lnet-spacing)" >altered
    chmod +x altered
    refuses 1 "tables.txt does not declare events.spacing" ./altered -q "$town" --summary
}
