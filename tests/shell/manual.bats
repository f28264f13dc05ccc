#!/usr/bin/env bats
# The manual's examples run in a copy of data/example. A block marked sh must succeed; one marked
# console must also print what it shows.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

split_examples() {
    awk '/^```(sh|console)$/ { kind = substr($0, 4); name = sprintf("example-%03d", ++count); next }
        /^```/ { kind = ""; next }
        kind == "sh" { print >(name ".sh") }
        kind == "console" {
            if (continued || sub(/^\$ /, "")) { print >(name ".sh"); continued = /[|\\]$/ }
            else print >(name ".out")
        }' "$1"
}

@test "every example runs, and prints what the page shows" {
    local page script
    for page in "$root/README.md" "$root"/man/*.md; do
        cp -r "$example" "$BATS_TEST_TMPDIR/${page##*/}"
        cd "$BATS_TEST_TMPDIR/${page##*/}"
        cp "$town" town.json
        split_examples "$page"
        for script in example-*.sh; do
            [[ -e $script ]] || continue
            echo "${page##*/}: $(cat "$script")"
            bash -euo pipefail "$script" >printed </dev/null
            [[ ! -e ${script%.sh}.out ]] || diff "${script%.sh}.out" printed
        done
    done
}

@test "every flag of every tool is on its page" {
    local tool flag
    for tool in "$(dirname "$(command -v lnet-build)")"/lnet-*; do
        for flag in $("$tool" --describe | jq -r '.options[].flag'); do
            grep -qE -- "$flag([^a-z-]|$)" "$root/man/${tool##*/}.1.md" "$root/man/common-options.md" ||
                { echo "${tool##*/} $flag is not documented" && false; }
        done
    done
}

@test "the tables of options and columns are what man/refresh writes" {
    "$root/man/refresh" --check
}

setup_file() { build_town; }
