#!/usr/bin/env bats
# shellcheck disable=SC2013  # the names of rooms are single words
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

# The rooms that a room may use, directly or through others.
usable_from() {
    local room
    echo "$1"
    for room in $(sed -n "s|^lnet_room($1 USES \([a-z/ ]*\).*|\1|p" "$root/lib/CMakeLists.txt"); do
        usable_from "$room"
    done
}

@test "a room includes only the rooms that it is said to use" {
    local room used
    while read -r room; do
        for used in $(sed -n 's|^#include "\(.*\)/[a-z_0-9]*\.hpp"|\1|p' "$root/lib/$room"/*pp | sort -u); do
            grep -qx "$used" <<<"$(usable_from "$room")" || { echo "$room includes $used" && false; }
        done
    done < <(sed -n 's|^lnet_room(\([a-z_/]*\).*|\1|p' "$root/lib/CMakeLists.txt")
}

@test "an analysis knows no stream or exit, and only the shell knows CLI11" {
    cd "$root/lib"
    run -1 grep -rlE 'std::(cout|cerr|exit)|\b(stdout|stderr|isatty)\b|fmt::print' analyses methods columns nulls context views
    [[ $(grep -rl '<CLI/' . ../tools) == ./cli/options.cpp ]]
}

@test "only the tools that need GIS files, SQL or longitudes load GDAL" {
    cd "$(dirname "$(command -v lnet-build)")"
    [[ $(grep -l libgdal lnet-* | xargs) == "lnet-build lnet-export lnet-hotspots lnet-risk" ]]
}
