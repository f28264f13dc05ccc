# shellcheck shell=bash
# For the tables that time each command on a small and a large document.
wanted=${1:-.}
root=$(cd "$(dirname "$0")/../.." && pwd)
PATH=${LNET_BIN:-$root/build/bin}:$PATH
mkdir -p "$root/build/bench"
cd "$root/build/bench" || exit

# row COMMAND...: SIZE in it stands for each size in turn.
# shellcheck disable=SC2016  # the backquotes are Markdown's
row() {
    grep -qE -- "$wanted" <<<"$*" || return 0
    local size
    printf '| `%s` |' "$(sed 's/ SIZE.*//; s/^lnet-//' <<<"$*")"
    for size in small large; do
        command time -o usage -f '%U %S %M' "${@//SIZE/$size}" -q --threads 1 >/dev/null
        awk '{ printf ($1 + $2 < 1 ? " %.2f" : " %.1f") " | %d |", $1 + $2, $3 / 1024 }' usage
    done
    echo
}
