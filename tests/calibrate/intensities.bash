# shellcheck shell=bash
# The level of the tests that take an intensity, a covariate or a relative risk, for lnet-methods(7).
lnet-sim city --edges 120 -o village.json
lnet-sim uniform village.json --n 100 | jq -c '.tables.events |= (.edge[:30] = [range(30)] | .offset[:30] = [range(30) | 0])' |
    lnet-fit -q '~ 1' --junction-mass --lixel 1000 -o village-heaped.json

# row NAME EVENTS PIPELINE [FILTER]: EVENTS are arguments of lnet-sim, and each tool is given its seed.
row() {
    is_wanted "$1" || return 0
    local options="-q --threads 1 --seed \$seed"
    echo "| $1 |$(means 400 "lnet-sim $2 --seed \$seed | ${3// | / $options | } $options --summary" "${4:-.p_value} <= 0.05")"
}
even='uniform village.json --n 100'
busy="$even --intensity 'aadt^0.6'"
heaped='uniform village-heaped.json --intensity fit'
typed="clutter village.json --n 70 --intensity aadt --feature 'aadt / 1e6'"
fit="lnet-fit '~ log(aadt) + x + y' --lixel 30"
smooth='lnet-density --bandwidth 120 --lixel 30 --leave-one-out'
k='lnet-kfunc --r-max 120 --steps 10 --sim 19'

echo "| Test | Level |"
echo "|---|--:|"
row "K, a known intensity" "$even --intensity aadt" "$k --lambda aadt"
row "K, a fit as the null only" "$busy" "$fit | $k --null intensity:fit"
row "K, a fit" "$busy" "$fit | $k --lambda fit"
row "K, a fit, null csr" "$even" "$fit | $k --lambda fit --null csr"
row "K, a fit, null thomas" 'thomas village.json --n 100 --radius 40 --size 2' "$fit | $k --lambda fit --null thomas:radius=40,size=2"
row "K, a lasso fit" "$busy" "$fit --penalty lasso | $k --lambda fit"
row "K, a fit with junction masses" "$heaped" "$fit --junction-mass | $k --lambda fit"
row "K, a fit with junction masses, null junction" "$heaped" "$fit --junction-mass | $k --lambda fit --null junction"
row "Cross K, a fit by types" "$typed" "$fit --mark sim_feature | $k --lambda fit --stat cross --mark sim_feature --from 1"
row "Cross K, a fit by types, null relabel" "$typed" \
    "$fit --mark sim_feature | $k --lambda fit --stat cross --mark sim_feature --from 1 --null relabel"
row "Pair correlation, a fit" "$busy" "$fit | $k --lambda fit --stat pcf"
row "J function, a fit" "$busy" "$fit | $k --lambda fit --stat j --grid 100"
row "K, a density" "$even" "$smooth | $k --lambda density_loo"
row "K, a narrow density" "$even" "${smooth/120/50} | $k --lambda density_loo"
row "K, a density with own kernels" "$even" "$smooth | $k --lambda density"
row "K, a density, null csr" "$even" "$smooth | $k --lambda density_loo --null csr"
row "Rho, a known intensity" "$even --intensity aadt" "lnet-rho x --steps 1 --null intensity:aadt"
row "Rho, a fit" "$busy" "$fit | lnet-rho 'x * y' --steps 1 --null intensity:fit --sim 19"
row "Rho, null junction" "$heaped" "lnet-rho aadt --steps 1 --null junction --sim 19"
row "Rho, null thomas" 'thomas village.json --n 100 --radius 40 --size 2' "lnet-rho x --steps 1 --null thomas:radius=40,size=2 --sim 19"
row "Poisson fit, with junction masses" "$heaped" "lnet-fit '~ log(aadt)' --against '~ 1' --junction-mass --lixel 1000" .against.p_value
row "Poisson fit, types alike" "$typed" "lnet-fit '~ log(aadt)' --mark sim_feature --lixel 1000" .types.p_value
risk='lnet-density --lixel 30 --mark sim_feature --from 1 --sim 19'
row "Relative risk, bandwidth cv" "$typed" "$risk --bandwidth cv"
row "Relative risk, adaptive" "$typed" "$risk --bandwidth 100 --method convolution --adaptive"
