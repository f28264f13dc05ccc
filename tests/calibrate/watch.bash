# shellcheck shell=bash disable=SC2016,SC2154  # the variables are jq's, or set by tests/calibrate/run
# The monthly watch of lnet-hotspots(1), on Cambridge.
# shellcheck source=splits.bash
source "$here/splits.bash"

# Prints each month from 2014 and 2015 whose run raised an alert, with the sites.
watch() {
    local month previous=()
    for month in 2013-12 201{4,5}-{01..12}; do
        lnet-hotspots -q "$1" --class MajorRoad --months 36 --until "$month" --sim 99 "${previous[@]}" -o "watch-$month.json"
        previous=(--previous "watch-$month.json")
        jq -r --arg month "$month" '[.tables.changes // empty | [.name, .change] | transpose[] | select(.[1] | test("new|rising"))[0]]
            | select(length > 0) | "\($month): \(join("; "))"' "watch-$month.json"
    done
}
printf '| Cambridge, 24 monthly runs | Runs with an alert |\n|---|--:|\n'
echo "| As it happened | $(watch cambridge.json | tee real.txt | wc -l) |"
for seed in 1 2 3; do
    jq -c --argjson seed $seed '.tables.events.time |= (to_entries | sort_by((.key * 12.9898 + $seed | sin) * 43758.5453 | . - floor) | map(.value))' \
        cambridge.json >shuffled.json
    watch shuffled.json | wc -l
done | paste -sd, | sed 's/,/, /g; s/.*/| Dates shuffled, three times | & |/'

# The junction of a site that had one accident in all those years.
quiet=$(lnet-hotspots -q shuffled.json --sim 0 | jq -c '.tables as $t | $t.hotspots | [.rank, .kind, .observed, .name] | transpose
    | first(.[] | select(.[1] == "junction" and .[2] == 1)) | .[0] as $rank | {name: .[3], row: ($t.events.hotspots_rank | index($rank))}')
jq -c --argjson quiet "$quiet" '.tables.events |= (map_values(. + [.[$quiet.row] as $cell | range(12) | $cell])
    | .time[-12:] = [range(1; 7) | "2015-0\(.)-08T12:00:00", "2015-0\(.)-21T12:00:00"])' shuffled.json >planted.json
echo "| Shuffled, with two more a month at a quiet junction from 2015-01 | $(watch planted.json | grep -F "$(jq -r .name <<<"$quiet")" | cut -d: -f1 | xargs) |"
