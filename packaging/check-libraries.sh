#!/bin/sh
# Says what to install if the build would fail for want of it. Usage: check-libraries.sh 'COMPILER' [FLAG]...
set -eu

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
libraries=$(grep -v '^#' "$(dirname "$0")/libraries.txt")

# builds 'HEADER...' COMPILER [FLAG]...
builds() {
    # shellcheck disable=SC2086 # a line for each header
    printf '#include <%s>\n' $1 >"$scratch/probe.c"
    echo 'int main(void) { return 0; }' >>"$scratch/probe.c"
    compiler=$2
    shift 2
    # The source goes before any -l, and the compiler may be a wrapper such as ccache.
    $compiler "$scratch/probe.c" -o "$scratch/probe" "$@" >"$scratch/log" 2>&1
}

give_up() {
    printf "kinscan cannot be built: %s.\nOn Debian or Ubuntu, run 'make deps' or:\n  sudo apt-get install %s\n" \
        "$1" "$2" >&2
    exit 1
}

headers=$(echo "$libraries" | while read -r _ header _; do echo "$header"; done)
links=$(echo "$libraries" | while read -r name _; do echo "-l$name"; done)
# shellcheck disable=SC2086 # a word for each library
if builds "omp.h $headers" "$@" -fopenmp $links; then
    exit 0
fi

if ! builds stdio.h "$@"; then
    cat "$scratch/log" >&2
    give_up "'$1' does not compile a C program" "gcc libc6-dev"
fi
if ! builds omp.h "$@" -fopenmp; then
    echo "kinscan cannot be built: '$1' has no OpenMP. Use gcc, or for clang install libomp-dev." >&2
    exit 1
fi
names='' packages=''
while read -r name header package; do
    builds "$header" "$@" "-l$name" || names="$names, lib$name ($header)" packages="$packages $package"
done <<END
$libraries
END
[ -z "$names" ] || give_up "it needs ${names#, }" "${packages# }"
