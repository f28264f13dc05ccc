#!/usr/bin/env bats
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

@test "one wrong value in the example changes no finding, or a message names it" {
    /usr/bin/python3 "$BATS_TEST_DIRNAME/spoil.py" "$example" 1 2
}
