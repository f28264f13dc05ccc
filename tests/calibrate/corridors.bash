# shellcheck shell=bash disable=SC2016,SC2154  # the variables are jq's, or set by tests/calibrate/run
# The table of lnet-corridors(1).
# shellcheck source=splits.bash
source "$here/splits.bash"

# events_of DOCUMENT CONDITION: the document with only the events whose time and rank satisfy it.
events_of() {
    jq -c ".tables.events |= ([[.time, .hotspots_rank] | transpose | to_entries[] | select(.value | $2) | .key] as \$kept
        | {edge, offset} | map_values([.[\$kept[]]]))" "$1"
}

score() {
    is_wanted "$1" || return 0
    # Only the events in the period and the focus get a rank.
    lnet-hotspots -q "$2" --until "$4" "${@:5}" --sim 0 --top 1 -o whole.json
    events_of whole.json ".[1] and .[0] >= \"$3\"" >later.json
    lnet-corridors -q whole.json --until $(($3 - 1)) "${@:5}" -o corridors.json
    events_of corridors.json ".[1] and .[0] < \"$3\"" >early.json
    python3 "$data/../forecast/windows.py" early.json later.json | jq -r --arg name "$1" --slurpfile early early.json '
        $early[0].summary.corridors as $own | [$name, ($own.observed_share, $own.forecast_share, .corridors, .windows, $own.gap | "\(. * 1000 | round / 10)%")]
        | "| \(join(" | ")) |"'
}
printf '| Split | Past | Expected | Later | Later, by windows on counts | Gap |\n|---|--:|--:|--:|--:|--:|\n'
for_each_split score
