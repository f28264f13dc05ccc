# shellcheck shell=bash disable=SC2016,SC2154  # the variables are jq's, or set by tests/calibrate/run
# The table of lnet-risk(1).
# shellcheck source=splits.bash
source "$here/splits.bash"

# Of the top 100 sites: the share whose interval, scaled to the later total, held the later count, and
# their later count over their scaled forecast. Then that ratio for the outliers, and their number.
held='.tables as $t | $all[0].tables.events as $e
    | (($e.hotspots_rank | max) - $all[0].summary.hotspots.suspect) as $last_true_site
    | [[$e.edge, $e.offset, $e.time, $e.hotspots_rank] | transpose[] | select(.[3] != null and .[3] <= $last_true_site and .[2] >= $first)] as $later
    | (($later | length) / .summary.hotspots.events) as $scale
    | (reduce ($t.hotspots_lines | [.edge, .start, .end, .row] | transpose[]) as $l ({}; .["\($l[0])"] += [$l])) as $lines
    | (reduce ($later[] | . as $p | first($lines["\(.[0])"][]? | select(.[1] - 1e-6 <= $p[1] and $p[1] <= .[2] + 1e-6)[3])) as $row ([$t.hotspots.rank[] | 0]; .[$row] += 1)) as $counts
    | def ratio: (map(.[0]) | add) / (map(.[3]) | add) / $scale * 100 | round / 100;
    [$counts, ($t.hotspots | .forecast_lower, .forecast_upper, .forecast, .observed, .expected, .suspect)] | transpose | map(select(.[6] == null))
    | (.[0:100] | " \(map(select(.[1] * $scale <= .[0] and .[0] <= .[2] * $scale)) | length)% | \(ratio) |")
        + (map(select(.[4] >= 8 and .[4] >= 4 * .[5])) | if length > 0 then " \(ratio) (\(length)) |" else " |" end)'

score() {
    is_wanted "$1" || return 0
    printf '| %s |' "$1"
    lnet-risk -q "$2" --backtest "$3" --until "$4" "${@:5}" --table backtest | awk -F, 'NR > 1 { printf " %.2f (%.0f%%) |", $2, 100 * $5 }'
    lnet-hotspots -q "$2" --until "$4" "${@:5}" --sim 0 --top 1 -o whole.json
    lnet-hotspots -q "$2" --until $(($3 - 1)) "${@:5}" --sim 0 --rank forecast | jq -r --slurpfile all whole.json --arg first "$3" "$held"
}
printf '| Split | Forecast | Counting | Density | Intervals held | Later over forecast | At outliers |\n|---|--:|--:|--:|--:|--:|--:|\n'
for_each_split score
