# shellcheck shell=bash disable=SC2034  # the tests use counts

# chain COUNTS [X,Y...]: sixteen roads end to end, with so many events in the middle of each, and those others.
# In R, for i in 0:15: len = 50 + 10 * (i %% 5), flow = 100 * (i + 1), kind = ifelse(i %% 3 == 0, "a", "b").
chain() {
    awk -v counts="$1" 'BEGIN { split(counts, n, " "); print "wkt,flow,kind" >"roads.csv"; print "x,y"
        for (i = 0; i < 16; i++) { len = 50 + 10 * (i % 5)
            printf "\"LINESTRING(%d 0,%d 0)\",%d,%s\n", x, x + len, 100 * (i + 1), i % 3 ? "b" : "a" >"roads.csv"
            for (j = 0; j < n[i + 1]; j++) print x + len / 2 + j / 10 ",0"
            x += len } }' >events.csv
    (($# < 2)) || printf '%s\n' "${@:2}" >>events.csv
    lnet-build -q --crs none roads.csv events.csv
}
counts='0 3 1 9 0 2 14 1 5 0 22 4 7 1 30 6'
