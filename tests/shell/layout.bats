#!/usr/bin/env bats
# shellcheck disable=SC2013  # the names of rooms are single words
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

# The rooms that a room may use, directly or through others. Each is declared before its users.
usable_from() {
    awk -v wanted="$1" -F '[( )]' '/^lnet_room\(/ { usable[$2] = $2
            for (at = 4; $3 == "USES" && $at ~ /^[a-z]/; at++)
                for (n = split(usable[$at], rooms, " "); n > 0; n--)
                    if (!seen[$2, rooms[n]]++) usable[$2] = usable[$2] " " rooms[n] }
        END { print " " usable[wanted] " " }' "$root/lib/CMakeLists.txt"
}

@test "a room includes only the rooms that it is said to use" {
    local room used usable
    while read -r room; do
        usable=$(usable_from "$room")
        for used in $(sed -n 's|^#include "\(.*\)/[a-z_0-9]*\.hpp"|\1|p' "$root/lib/$room"/*pp | sort -u); do
            [[ $usable == *" $used "* ]] || { echo "$room includes $used" && false; }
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
    [[ $(grep -l libgdal lnet-* | xargs) == "lnet-build lnet-corridors lnet-effect lnet-export lnet-hotspots lnet-risk" ]]
}
