# shellcheck shell=bash
# Flags and their choices come from each tool's own --describe, so they cannot go stale.
_lnet() {
    local words=
    if [[ $2 == -* ]]; then
        words=$("$1" --describe | grep -oE '"flag":"--[a-z0-9-]+' | cut -d'"' -f4)
    elif [[ $3 =~ ^--[a-z-]+$ ]]; then
        words=$("$1" --describe | sed -nE "s/.*\"$3\",\"choices\":\[([^]]*).*/\1/p" | tr '",' ' ')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}
# This file is installed once for each tool, under that tool's name.
complete -o default -F _lnet "${BASH_SOURCE[0]##*/}"
