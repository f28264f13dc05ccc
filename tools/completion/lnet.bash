# shellcheck shell=bash
# Flags and their choices come from each tool's own --help, so they cannot go stale.
_lnet() {
    local words=
    if [[ $2 == -* ]]; then
        words=$("$1" --help | grep -oE '^  (-[a-z],)?--[a-z0-9-]+' | grep -oE -- '--.*')
    elif [[ $3 =~ ^--[a-z-]+$ ]]; then
        words=$("$1" --help | sed -nE "s/^  $3 ([a-z0-9-]+(\|[a-z0-9-]+)+).*/\1/p" | tr '|' ' ')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}
# This file is installed once for each tool, under that tool's name.
complete -o default -F _lnet "${BASH_SOURCE[0]##*/}"
