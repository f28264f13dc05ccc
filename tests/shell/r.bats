#!/usr/bin/env bats
# The R package, installed outside the checkout, with Debian's dependencies.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

export R_LIBS=$BATS_FILE_TMPDIR/installed R_PROFILE=$root/tests/languages/offline.R LC_ALL=C.UTF-8

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    committed_copy tools/r
    mkdir installed
    R CMD build copy/tools/r
    R CMD INSTALL --library=installed lnet_*.tar.gz
}

@test "the package gives the pipe's results, and spatstat's" {
    cp "$example"/*.{csv,geojson} "$root/tests/languages/test_r.R" .
    Rscript -e 'print(found <- tinytest::run_test_file("test_r.R", verbose = 0)); stopifnot(length(found) > 0, tinytest::all_pass(found))'
}

@test "installed from a git URL, it runs the manual's examples" {
    mkdir from-git
    export R_LIBS=$PWD/from-git
    Rscript -e "remotes::install_git('file://$BATS_FILE_TMPDIR/copy', subdir = 'tools/r', dependencies = FALSE, git = 'external')"
    cp "$example"/*.{csv,geojson} .
    examples_in r >examples.R
    says "log(aadt)" Rscript examples.R
    [[ -s Rplots.pdf ]]
}
