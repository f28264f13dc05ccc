#!/usr/bin/env bats
# shellcheck source=helpers.bash
source "$BATS_TEST_DIRNAME/helpers.bash"

prefix=$BATS_FILE_TMPDIR/prefix

use_installed() { PATH=$prefix/bin:$PATH; }

setup_file() { cmake --install "$(dirname "$(command -v lnet-build)")/.." --prefix "$prefix" >/dev/null; }

@test "installed, the main job runs, each tool has its page, and the document fits the schema" {
    use_installed
    lnet-density -q "$prefix"/share/lnet/example/{roads.geojson,accidents.csv} | lnet-hotspots -q -o town.json
    lnet-plot town.json -o report.html
    for tool in "$prefix"/bin/*; do
        [[ -s $prefix/share/man/man1/${tool##*/}.1 ]]
        # shellcheck source=/dev/null
        source "$prefix/share/bash-completion/completions/${tool##*/}"
        complete -p "${tool##*/}"
    done
    /usr/bin/python3 -m jsonschema -i town.json "$prefix/share/lnet/document.schema.json"
    jq '.tables.edges.length[0] = 0' town.json >bad.json
    run -1 /usr/bin/python3 -m jsonschema -i bad.json "$prefix/share/lnet/document.schema.json"
}

@test "the installed packages for Python and R run the installed programs" {
    use_installed
    PYTHONPATH=$prefix/lib/python3/dist-packages says 9 /usr/bin/python3 -B -c 'import lnet; print(len(lnet.sim("grid", side=3).table("vertices")))'
    R CMD INSTALL --library=. "$prefix/share/lnet/r"
    R_LIBS=. says 9 Rscript -e 'nrow(lnet::lnet_table(lnet::lnet_sim("grid", side = 3), "vertices"))'
}

@test "completion offers flags and their choices" {
    # shellcheck source=/dev/null
    source "$prefix/share/bash-completion/completions/lnet-rho"
    _lnet lnet-rho --band lnet-rho
    [[ ${COMPREPLY[*]} == --bandwidth ]]
    _lnet lnet-rho r --method
    [[ ${COMPREPLY[*]} == 'ratio reweight' ]]
    # shellcheck disable=SC2016  # zsh expands it
    run -0 zsh -fc 'compadd() { echo $offered }; words=(lnet-rho --method r); CURRENT=3; PREFIX=r; . $1' zsh "$prefix/share/zsh/vendor-completions/_lnet"
    [[ $output == 'ratio reweight' ]]
}

@test "another project finds the library, and links to it" {
    [[ -z ${LNET_SANITIZED:-} ]] || skip "a sanitized library needs the sanitizer's own"
    cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.22)
project(user CXX)
find_package(lnet 0.1 REQUIRED)
add_executable(user user.cpp)
target_link_libraries(user PRIVATE lnet::lnet)
add_library(plugin SHARED user.cpp)
target_link_libraries(plugin PRIVATE lnet::lnet)
END
    cat >user.cpp <<'END'
#include "base/file.hpp"
#include "document/document.hpp"
#include "methods/fit/cell_fit.hpp"
#include "methods/hotspots/screening.hpp"
int main() { return static_cast<int>(lnet::Document::parse(lnet::read_file("-"), "input").network().edge_count()); }
END
    cmake -S . -B made -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
    cmake --build made
    lnet-sim grid --side 3 >grid.json
    run -12 made/user <grid.json
}

@test "a short program builds a document from files, and lists the tool's hot spots" {
    [[ -z ${LNET_SANITIZED:-} ]] || skip "a sanitized library needs the sanitizer's own"
    cmake -S "$prefix/share/lnet/example/library" -B made -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
    cmake --build made
    made/worst-sites "$example"/{roads.geojson,accidents.csv} >listed
    lnet-hotspots -q "$example"/{roads.geojson,accidents.csv} | jq -r '.tables.hotspots.name[:5][]' | diff - listed
    [[ $(wc -l <listed) == 5 ]]
}
