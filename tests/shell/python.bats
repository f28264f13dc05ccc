#!/usr/bin/env bats
# The Python package, installed outside the checkout, with Debian's dependencies.
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

export PYTHONPATH=$BATS_FILE_TMPDIR/installed PYTHONDONTWRITEBYTECODE=1
pip=(/usr/bin/python3 -m pip --quiet --no-cache-dir --disable-pip-version-check)
offline=(--no-index --no-deps --no-build-isolation)

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    committed_copy tools/python
    "${pip[@]}" wheel "${offline[@]}" copy/tools/python
    "${pip[@]}" install "${offline[@]}" --target installed lnet-*.whl
}

@test "the package gives the pipe's results" {
    cp "$example"/*.{csv,geojson} .
    /usr/bin/python3 -m pytest -q -p no:cacheprovider "$root/tests/languages/test_python.py"
}

@test "installed from a git URL, it runs the manual's examples" {
    "${pip[@]}" install "${offline[@]}" --target from-git "git+file://$BATS_FILE_TMPDIR/copy#subdirectory=tools/python"
    cp "$example"/*.{csv,geojson} .
    examples_in python >examples.py
    PYTHONPATH=from-git says "Market St" /usr/bin/python3 examples.py
    [[ -s report.html ]]
}
