# shellcheck shell=bash disable=SC2016,SC2154  # tests/calibrate/run sets root
# Clutter in space and time, self-exciting events and roads that open, for their tools' pages.
[[ -e town.json ]] || lnet-build -q "$root"/data/example/{roads.geojson,accidents.csv} -o town.json

# zone NAME SIMULATION OPTIONS
zone() {
    is_wanted "$1" || return 0
    echo "| $1 |$(means 100 "lnet-sim clutter chicago.json $2 --seed \$seed | dated feature --seed \$seed |
        lnet-clutter -q --threads 1 --components 2 --sim 19 --seed \$seed $3" '(.tables.events | [.sim_feature, .clutter_feature] | transpose
        | (map(select(.[0] == 1)[1]) | add / length), (map(select(.[0] == 0)[1]) | add / length)), .summary.clutter.p_value <= 0.05')"
}
brief='--intensity 0.03 --feature 0.04 --box 480,680,680,860'
busy="--intensity '0.015 + 0.06 * (x > 900)' --feature 0.04 --box 480,680,680,860"
echo "| Zone, and options | TPR | FPR | Test rejects |"
echo "|---|--:|--:|--:|"
zone "Zone, in space alone" "$brief" ""
zone 'Zone, `--duration 30 --null csr`' "$brief" "--duration 30 --null csr"
zone 'Zone beside a busy district, `--duration 30`' "$busy" "--duration 30"
zone 'Zone beside a busy district, `--duration 30 --null csr`' "$busy" "--duration 30 --null csr"

# cascade NAME SHARE RADIUS MINUTES SIMULATION [FILTER]
cascade() {
    is_wanted "$1" || return 0
    echo "| $1 |$(means "$runs" "lnet-sim exciting town.json --share $2 --radius $3 --delay $4min $5 --seed \$seed | ${6:-cat} |
        lnet-excite -q --threads 1 $limit --sim 0 | jq -c .tables.excite" "[[$2, $3, $4 / 1440], .estimate, .lower, .upper] | transpose[]
        | .[1] / .[0], (.[2] != null and .[2] <= .[0] and .[0] <= .[3])")"
}
traffic='--intensity aadt --rush 0.5'
runs=400 limit='--r-max 250'
echo
echo "| Cascade | Share: ratio | coverage | Radius: ratio | coverage | Delay: ratio | coverage |"
echo "|---|--:|--:|--:|--:|--:|--:|"
cascade "Cascade of 1,000: 20%, 50 m, 30 min" 0.2 50 30 "--n 1000 $traffic"
cascade "Cascade of 2,000: 3%, 50 m, 30 min" 0.03 50 30 "--n 2000 $traffic"
cascade "Cascade of 300, with no traffic: 20%, 20 m, 30 min" 0.2 20 30 "--n 300"
cascade "Cascade of 1,000 bare dates: 20%, 50 m, 2 days" 0.2 50 2880 "--n 1000 --days 1096 $traffic" "jq -c '.tables.events.time[] |= .[:10]'"
runs=100 limit=''
cascade "Cascade of 1,000, late: 20%, 50 m, 3 hours" 0.2 50 180 "--n 1000 $traffic"
cascade "Cascade of 1,000, late: 20%, 50 m, 2 days" 0.2 50 2880 "--n 1000 $traffic"
cascade "Cascade of 1,000, far: 20%, 300 m, 30 min" 0.2 300 30 "--n 1000 $traffic"
