# shellcheck shell=bash disable=SC2154  # run sets root
# The level of each test under each kind of null, for lnet-methods(7).
# A further argument picks the columns; lgcp takes six minutes, and is run only if named.
"${LNET_BIN:-$root/build/bin}/../tests/levels" "${@:2}"
