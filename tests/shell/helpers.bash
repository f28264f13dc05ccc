# shellcheck shell=bash disable=SC2034,SC2154  # bats sets status, output and stderr
bats_require_minimum_version 1.5.0

root=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
example=$root/data/example
shared=${LNET_SHARED:-$root/../shared}
PATH=${LNET_BIN:-$root/build/bin}:$PATH
export LNET_CHECK_TABLES=1 # so a tool fails if it stores what its tables.txt does not declare
town=$BATS_FILE_TMPDIR/town.json

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

build_town() { lnet-build -q "$example/roads.geojson" "$example/accidents.csv" -o "$town"; }

needs_shared() {
    [[ -d $shared/reference ]] && return
    [[ -z ${CI:-} ]] || { echo "CI must run every test, and $shared is missing" && false; }
    skip "the shared data is not there"
}

# build_shared NAME: one of the public data sets, as NAME.json.
build_shared() {
    needs_shared
    local data=$shared/data/$1
    case $1 in
    wa) lnet-build -q "$data/network.shp.zip" "$data/events.csv" ;;
    montreal) lnet-build -q "$data/network.shp" "$data/events.shp" ;;
    *) lnet-build -q --crs none "$data/network.geojson" "$data/events.csv" ;;
    esac >"$1.json"
}

# holds CONDITION [JQ ARGUMENTS]: the JSON on standard input, or in the file named, satisfies it.
holds() {
    # shellcheck disable=SC2016  # the variables are jq's
    local functions='def near($v; $tolerance): ((. - $v) | fabs) <= $tolerance * ($v | fabs);
        def gap($v): if length != ($v | length) then infinite else
            ([., $v] | transpose | map(.[0] - .[1] | fabs) | max) / ($v | map(fabs) | max) end;'
    local verdict
    verdict=$(jq "$functions $1" "${@:2}")
    [[ $verdict == true ]] || { echo "does not hold: $1" && false; }
}

# refuses STATUS WORDS COMMAND...: it fails with that status and message, and prints no data.
refuses() {
    run "-$1" --separate-stderr "${@:3}"
    [[ $stderr == *"$2"* && -z $output ]] || { echo "wanted '$2' in: $stderr" && false; }
}

# says WORDS COMMAND...: it succeeds, and its output holds the words, wherever lines break.
says() {
    run -0 "${@:2}"
    [[ $(tr -s '\n ' ' ' <<<"$output") == *"$1"* ]] || { echo "wanted '$1'" && false; }
}

# lines_file FILE 'X Y,X Y'...: planar roads, an argument per line.
lines_file() {
    local file=$1
    shift
    { echo wkt && printf '"LINESTRING(%s)"\n' "$@"; } >"$file"
}

# planar FILE 'X Y,X Y;X Y,X Y' X,Y...: a document of those lines and events.
planar() {
    local lines
    IFS=';' read -ra lines <<<"$2"
    lines_file planar-roads.csv "${lines[@]}"
    printf '%s\n' x,y "${@:3}" >planar-events.csv
    lnet-build -q --crs none planar-roads.csv planar-events.csv -o "$1"
}

# committed_copy FOLDER: that folder of the source, as it now is, in a new repository `copy`.
committed_copy() {
    git init -q copy
    (cd "$root" && cp -r --parents "$1" "$OLDPWD/copy")
    git -C copy add .
    git -C copy -c user.name=test -c user.email= commit -qm "The package"
}

# examples_in LANGUAGE: the blocks of the manual that are in that language.
examples_in() { sed -n "/^\`\`\`$1\$/,/^\`\`\`/ { /^\`\`\`/!p }" "$root/man/lnet-languages.7.md" "$root/README.md"; }
