# shellcheck shell=bash disable=SC2154  # tests/calibrate/run sets here
# The table of planted outliers in lnet-risk(1).
python3 "$here/planted.py" roads >planted.csv

# planted RATIO MEAN SPREAD
planted() {
    local name="$1 times $2, spread $3"
    is_wanted "$name" || return 0
    echo "| $name |$(means 12 "lnet-build -q --crs none planted.csv <(python3 '$here/planted.py' events \$seed $*) --time date |
        lnet-risk -q --threads 1 --exposure aadt --junction-radius 20 | lnet-hotspots -q --threads 1 --sim 0 |
        python3 '$here/planted.py' score \$seed $*" '.[]')"
}
printf '| Outliers | Junctions | Held | On the map | Sections | Held | On the map | True excess |\n|---|--:|--:|--:|--:|--:|--:|--:|\n'
planted 10 4 0
planted 10 1.5 0
planted 10 4 0.3
planted 3 12 0
planted 3 4 0
planted 3 12 0.3
