# shellcheck shell=bash disable=SC2154  # tests/bench/run sets data
row "Start-up" "" lnet-kfunc --version
row "Passing wa along" "" lnet-kfunc wa.json --r-max 0.001 --steps 1
row "Build wa from its shapefile" "" lnet-build "$data/wa/network.shp.zip" "$data/wa/events.csv"
row "Build 100,000 edges and events" "" lnet-build --crs EPSG:32631 roads-224.csv events-224.csv
row "The same, with traffic lines, stations and signals" "" lnet-build --crs EPSG:32631 roads-224.csv events-224.csv \
    --covariate flow=traffic.csv:aadt --covariate count=stations.csv:aadt --junction-covariate signal=stations.csv
row "Build 1,000,000 edges and events" "" lnet-build --crs EPSG:32631 roads-707.csv events-707.csv

row "K, wa, to 1 km" knet lnet-kfunc wa.json --r-max 1000 --steps 40
for set in wa crowded; do
    row "Uncorrected K, $set, to 1 km" "chan $set" lnet-kfunc "$set.json" --r-max 1000 --steps 40 --correction none
    row "Ang's K, $set, to 1 km" "chan $set" lnet-kfunc "$set.json" --r-max 1000 --steps 40
done
for set in crowded packed; do
    row "Uncorrected K, $set, to 1 km, beside a sample" "stars $set" lnet-kfunc "$set.json" --r-max 1000 --steps 40 --correction none
done
row "Pair correlation, crowded" "" lnet-kfunc crowded.json --stat pcf
row "J, crowded" "" lnet-kfunc crowded.json --stat j
row "K by cost, crowded" "" lnet-kfunc crowded.json --metric cost:length
row "Euclidean K, crowded, to 300 m" "" lnet-kfunc crowded.json --metric euclidean --r-max 300
row "Space-time K, crowded, to 500 m and 30 days" "space_time crowded-timed.json 500 30" lnet-kfunc crowded-timed.json --r-max 500 --t-max 30
row "K, wa, to 5 km" "" lnet-kfunc wa.json --r-max 5000 --steps 40
row "Pair correlation, wa, to 1 km" "" lnet-kfunc wa.json --r-max 1000 --steps 40 --stat pcf
row "Cross K, wa, to 1 km" "" lnet-kfunc wa.json --r-max 1000 --steps 40 --stat cross --mark tp --from 0..0.5
row "K by cost, wa, to 1 km" "" lnet-kfunc wa.json --r-max 1000 --steps 40 --metric cost:length
row "Euclidean K, wa, to 1 km" "" lnet-kfunc wa.json --r-max 1000 --steps 40 --metric euclidean
row "K by resistance, montreal" "" lnet-kfunc montreal.json --r-max 500 --metric resistance
row "K by resistance, wa" "" lnet-kfunc wa.json --r-max 500 --metric resistance
row "K, city, to 1 km" "" lnet-kfunc city.json --r-max 1000 --steps 40
row "K, chicago, 999 simulations" "spatstat envelope envelope chicago" lnet-kfunc chicago.json --r-max 1000 --sim 999
row "Cross K, wa, 199 relabellings" "" lnet-kfunc wa.json --r-max 500 --stat cross --mark tp --from 0..0.5 --null relabel --sim 199
threads "K, wa, to 5 km, two threads" lnet-kfunc wa.json --r-max 5000 --steps 40
threads "K, chicago, 999 simulations, two threads" lnet-kfunc chicago.json --r-max 1000 --sim 999

row "Heat, wa, 1 km, 100 m lixels" "spatstat densityHeat heat wa 1000 100" lnet-density wa.json --bandwidth 1000 --lixel 100
row "Heat, city, 300 m, 10 m lixels" "spatstat densityHeat heat city 300 10" lnet-density city.json --bandwidth 300 --lixel 10
sum=(--method sum --correction none --bandwidth 447.2136)
row "Kernel sum, wa, half-width 1 km, 100 m lixels" "lion wa 1000 100" lnet-density wa.json "${sum[@]}" --lixel 100
row "Kernel sum, city, half-width 1 km, 10 m lixels" "lion city 1000 10" lnet-density city.json "${sum[@]}" --lixel 10
row "Equal-split, chicago" "spatstat densityEqualSplit split chicago FALSE" lnet-density chicago.json --method split --bandwidth 100
row "Equal-split continuous, chicago" "spatstat densityEqualSplit split chicago TRUE" lnet-density chicago.json --method split-continuous --bandwidth 100
for method in sum split split-continuous convolution "voronoi --keep 0.2" fused "heat --adaptive" "heat --leave-one-out"; do
    # shellcheck disable=SC2086
    row "Density, wa, $method" "" lnet-density wa.json --method $method
done
for method in heat sum split split-continuous convolution; do
    row "Density, wa, $method, cross-validated" "" lnet-density wa.json --method "$method" --bandwidth cv
done

row "Voronoi, wa, 15 tiles" "spatstat lineardirichlet tiles wa" lnet-voronoi-csr wa.json --tiles 15
row "Clutter, wa, automatic K" "spatstat 'nndist, distances only' neighbours wa" lnet-clutter wa.json
row "Clutter, city, automatic K" "" lnet-clutter city.json
[[ -e wa-timed.json ]] || lnet-sim -q exciting wa.json --intensity 1/length --share 0.1 --radius 200 --delay 30min -o wa-timed.json
row "Clutter in 30 days, wa with simulated events" "" lnet-clutter wa-timed.json --duration 30
row "Self-excitation, the same, 199 shuffles" "" lnet-excite wa-timed.json
row "Local space-time K, the same, to 1 km and 30 days, 39 shuffles" "" lnet-kfunc wa-timed.json --r-max 1000 --t-max 30 --t-bandwidth 30 --local --sim 39
[[ -e city-timed.json ]] || lnet-sim city --edges 100000 --n 1000 |
    lnet-sim -q exciting --n 200000 --intensity aadt --share 0.05 --radius 100 --delay 30min --days 1826 -o city-timed.json
row "Clutter in 30 days, 200,000 simulated events in five years" "" lnet-clutter city-timed.json --duration 30
row "Self-excitation, 200,000 simulated events, 199 shuffles" "" lnet-excite city-timed.json

row "Local Moran, wa edges, 999 permutations" esda lnet-lisna wa.json --on edges --null permutation
row "Local Moran, wa edges, 999 random patterns" "" lnet-lisna wa.json --on edges
row "Local Moran, wa vertices, 999 random patterns" "" lnet-lisna wa.json
row "Orientation, wa, 99 simulations" "" lnet-orient wa.json --sim 99
row "Fitted direction, wa" "" lnet-orient wa.json --fit --sim 0

row "Poisson fit ~ x + y, wa" "spatstat lppm fit wa" lnet-fit '~ x + y' wa.json
# shellcheck disable=SC2016  # the variables are jq's
[[ -e covariates.json ]] || jq -c '.tables.edges |= (. as $e | reduce range(20) as $k (.;
    .["z\($k)"] = [range($e.from | length) | (. * 12.9898 + $k * 78.233 | sin) * 43758 | fabs % 1000]))' city.json >covariates.json
row "Poisson fit, 20 covariates, city" "" lnet-fit "~ $(seq -s ' + ' -f 'z%g' 0 19)" covariates.json
row "Negative binomial fit ~ x + y, wa" "" lnet-fit '~ x + y' wa.json --model negbin
row "Negative binomial fit ~ x + y, city" "spatstat glm.nb negbin city" lnet-fit '~ x + y' city.json --model negbin --lixel 1000000
row "Smooth fit ~ s(x) + s(y), wa" "spatstat 'mgcv gam' gam wa" lnet-fit '~ s(x) + s(y)' wa.json --lixel 1000000
row "Smooth intensity ~ s(network), wa" "" lnet-fit '~ s(network)' wa.json
row "Local fits ~ x + y, wa, 999 simulations" "" lnet-fit '~ x + y' wa.json --local
row "Markov fit ~ x + y, wa, to 200 m" "" lnet-fit '~ x + y' wa.json --model markov --radius 200
row "Checking the fit ~ x + y, wa, 199 simulations" "" lnet-fit '~ x + y' wa.json --check
row "Log-Gaussian Cox fit, wa, bootstrap of 39" "" lnet-fit '~ x + y' wa.json --model lgcp --sim 39
row "Cox fit with a field on the network, wa" "" lnet-fit '~ 1' wa.json --model lgcp-network
row "Fit by weekday and season, wa with simulated events" "" lnet-fit '~ x + weekday + month_of_year' wa-timed.json
row "Rho of x, wa" "" lnet-rho x wa.json
row "Hot spots, city, 999 simulations" "" lnet-hotspots city.json --exposure aadt --class class
row "Hot spots, wa, 999 simulations" "" lnet-hotspots wa.json
row "Risk, city" "" lnet-risk city.json --exposure aadt --class class
row "Risk, wa" "" lnet-risk wa.json
row "Corridors, wa" "" lnet-corridors wa.json
[[ -e wa-density.json ]] || lnet-density -q wa.json --bandwidth 1000 --lixel 100 -o wa-density.json
row "Density map of wa, as PNG" "" lnet-plot wa-density.json --format png

# The safety tools on a small real place and a large one.
main_job() { # DOCUMENT --threads N
    lnet-hotspots -q "$@" | lnet-corridors -q "${@:2}" | lnet-plot -q --format html "${@:2}"
}
safety_rows() { # NAME STREET FILE...
    local pipe=(bash -o pipefail -c "$(declare -f main_job); main_job \"\$@\"" main_job "$1.json")
    row "Checking the files, $1" "" lnet-build --check "${@:3}"
    [[ -e $1-risk.json ]] || { lnet-build -q "${@:3}" -o "$1.json" && lnet-risk -q "$1.json" -o "$1-risk.json"; }
    row "Hot spots, corridors and the report, $1" "" "${pipe[@]}"
    threads "Hot spots, corridors and the report, $1, two threads" "${pipe[@]}"
    row "One street after lnet-risk, $1" "" lnet-place "$1-risk.json" --at "$2"
    row "Counts by year, $1" "" lnet-count "$1.json" --by year
    row "Programme, $1" "" lnet-programme "$1.json"
}
safety_rows cambridge "Massachusetts Ave" "$data"/cambridge/{roads.geojson,crashes.csv}
safety_rows philadelphia "Market St" "$data"/philadelphia/{roads.zip,accidents-*.csv.gz} --labels "$data/philadelphia/labels.csv"
