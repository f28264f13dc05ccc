# shellcheck shell=bash disable=SC2016,SC2154  # the variables are jq's, or set by tests/calibrate/run
# The tables of lnet-effect(1).
# shellcheck source=splits.bash
source "$here/splits.bash"

if is_wanted method; then "${LNET_BIN:-$root/build/bin}/../tests/effect-coverage" "${RUNS:-160}"; fi

python3 "$here/effect_years.py" roads >grid.csv
printf '\n| Places | Chosen by | Naive | Plain | lnet-effect | Held 0.7 |\n|---|---|--:|--:|--:|--:|\n'
for kind in junctions sections areas; do
    for choice in count mix rate; do
        is_wanted "simulated $kind $choice" || continue
        printf '| %s | %s |' "${kind^}" "${choice^}"
        means "${RUNS:-40}" "mkdir -p years/\$seed && python3 '$here/effect_years.py' \$seed $kind $choice 0.7 years/\$seed
            lnet-build -q --crs none grid.csv years/\$seed/events.csv --time date |
                lnet-effect -q --threads 1 --exposure aadt --junction-radius 20 --treated years/\$seed/works.csv --summary" \
            ".naive, .plain, .cmf, .lower <= 0.7 and 0.7 <= .upper"
        echo
        rm -r years
    done
done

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
[[ -e manhattan.json ]] || lnet-build -q "$data"/manhattan/{roads.geojson.gz,accidents.csv.gz} --time 'CRASH DATE' -o manhattan.json
untreated Manhattan manhattan.json 2020

pedestrians='"NUMBER OF PEDESTRIANS INJURED" + "NUMBER OF PEDESTRIANS KILLED" > 0'
# in_manhattan KIND COLUMN: the works themselves; then those of 2020 or later, on data that end before them.
in_manhattan() {
    local works=$data/manhattan/works-$1.geojson sham
    is_wanted "works $1" || return 0
    lnet-effect -q manhattan.json --focus "$pedestrians" --treated "$works" --date "$2" --summary |
        jq -j --arg kind "$1" '"| \($kind) | \(.places) | \(.choice) | " + '"$interval"
    jq --arg date "$2" '.features |= map(select(.properties[$date] >= "2020"))' "$works" >later.geojson
    for sham in 2014-01-01,2014 2015-01-01,2017 2018-01-01,2019; do
        printf ' | '
        jq -e '.features != []' later.geojson >/dev/null || continue
        lnet-effect -q manhattan.json --focus "$pedestrians" --treated later.geojson --date "${sham%,*}" --until "${sham#*,}" --summary | jq -j "$interval"
    done
    echo ' |'
}
printf '\n| Works | Places | Choice | Ratio | Sham of 2014, to 2014 | Of 2015, to 2017 | Of 2018, to 2019 |\n|---|--:|---|--:|--:|--:|--:|\n'
in_manhattan turn-calming completion
in_manhattan humps date_insta
in_manhattan slow-zones year
in_manhattan retiming yr
in_manhattan lpi install_da
in_manhattan junctions end_date
in_manhattan corridors end_date
