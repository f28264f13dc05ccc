# shellcheck shell=bash disable=SC2016,SC2154  # the variables are jq's, or set by tests/calibrate/run
# The tables of lnet-effect(1).
# shellcheck source=splits.bash
source "$here/splits.bash"

python3 "$here/effect_years.py" roads >grid.csv
# simulated NAME LAW DRIFT CHOICE RATIO MEAN
simulated() {
    is_wanted "simulated $1" || return 0
    printf '| %s | %s |' "$1" "$5"
    means 200 "mkdir -p years/\$seed && python3 '$here/effect_years.py' \$seed ${*:2} years/\$seed
        lnet-build -q --crs none grid.csv years/\$seed/events.csv --time date |
            lnet-effect -q --threads 1 --exposure aadt --junction-radius 20 --treated years/\$seed/works.csv --summary" \
        ".naive, .plain, .cmf, .lower <= $5 and $5 <= .upper"
    echo
    rm -r years
}
printf '| Risks, and choice of sites | Truth | Naive | Plain | lnet-effect | Covered |\n|---|--:|--:|--:|--:|--:|\n'
simulated "Gamma, steady; all years" gamma 0 all 1 0.5
simulated "Lognormal, drifting; all years" lognormal 0.2 all 0.6 0.5
simulated "Lognormal, drifting; last year" lognormal 0.2 last 1 1.5
simulated "Gamma, drifting, sparse; last year" gamma 0.2 last 0.8 0.15

interval='"\(.cmf * 100 | round / 100) (\(.lower * 100 | round / 100) to \(.upper * 100 | round / 100))"'
# Drops each later event at the treated places with a chance of 40%.
thin='(reduce ($study[0].tables.effect_lines | [.edge, .start, .end] | transpose[]) as $l ({}; .["\($l[0])"] += [$l])) as $lines
    | .tables.events |= ([[.edge, .offset, .time] | transpose | to_entries[] | .value as $e
        | select($e[2] < $year or (((.key + 1) * 12.9898 | sin) * 43758.5453 | . - floor) >= 0.4
            or all($lines["\($e[0])"][]?; $e[1] < .[1] - 1e-6 or .[2] + 1e-6 < $e[1])) | .key] as $kept
        | map_values([.[$kept[]]]))'
# untreated NAME DOCUMENT YEAR FLAGS...
untreated() {
    is_wanted "real $1" || return 0
    local choice months order
    for choice in "last year" "all years" excess; do
        months=() order='-.observed'
        [[ $choice != "last year" ]] || months=(--months 12)
        [[ $choice != excess ]] || order=.rank
        lnet-hotspots -q "$2" "${@:4}" --until $(($3 - 1)) "${months[@]}" --sim 0 | jq -r '.tables.hotspots
            | [.kind, .observed, .rank, .lon, .lat] | transpose | map(select(.[0] == "junction") | {observed: .[1], rank: .[2], at: .[3:]})
            | "lon,lat", (sort_by('"$order"')[:30][].at | @csv)' >worst.csv
        lnet-effect -q "$2" "${@:4}" --treated worst.csv --date "$3-01-01" -o study.json
        jq -j --arg row "| $1, $3 | Junctions, by $choice" '.summary.effect | "\($row) | \(.naive * 100 | round / 100) | " + '"$interval" study.json
        jq -c --slurpfile study study.json --arg year "$3" "$thin" "$2" |
            lnet-effect -q "${@:4}" --treated worst.csv --date "$3-01-01" --summary | jq -r '" | " + '"$interval"' + " |"'
    done
    lnet-hotspots -q "$2" "${@:4}" --until $(($3 - 1)) --sim 0 --csv | awk -F, 'NR == 1 || $2 == "section" && ++count <= 30' >worst.csv
    lnet-effect -q "$2" "${@:4}" --treated worst.csv --date "$3-01-01" --summary |
        jq -r --arg row "| $1, $3 | Sections, by excess" '"\($row) | \(.naive * 100 | round / 100) | " + '"$interval"' + " | |"'
}
printf '\n| Works | The 30 worst | Naive | With nothing done | With 40%% removed |\n|---|---|--:|--:|--:|\n'
untreated Cambridge cambridge.json 2011 --class MajorRoad
untreated Cambridge cambridge.json 2013 --class MajorRoad
untreated Leeds leeds.json 2012 --class CLASSIFICA
untreated Montana montana.json 2022 --exposure TYC_AADT
