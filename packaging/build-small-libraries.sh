#!/bin/sh
# Builds inih, libcsv or LIBLINEAR from a folder of its upstream source, for a system that has no package of it.
# Usage: build-small-libraries.sh PREFIX FOLDER...
set -eu

prefix=$1
shift
mkdir -p "$prefix/include" "$prefix/lib"

# build NAME HEADER 'COMPILER' ARGUMENT...
build() {
    name=$1 header=$2 compiler=$3
    shift 3
    # shellcheck disable=SC2086 # the compiler and LDFLAGS may be several words
    $compiler -O2 -fPIC -shared ${LDFLAGS-} -Wl,-soname,"lib$name.so" "$@" -o "$prefix/lib/lib$name.so"
    cp "$header" "$prefix/include"
    echo "Installed lib$name.so in $prefix/lib"
}

for folder; do
    if [ -f "$folder/ini.c" ]; then
        build inih "$folder/ini.h" "${CC:-cc}" "$folder/ini.c"
    elif [ -f "$folder/libcsv.c" ]; then
        build csv "$folder/csv.h" "${CC:-cc}" "$folder/libcsv.c"
    elif [ -f "$folder/linear.cpp" ]; then
        build linear "$folder/linear.h" "${CXX:-c++}" "$folder"/*.cpp -lopenblas
    else
        echo "$folder is not the source of inih, libcsv or LIBLINEAR" >&2
        exit 1
    fi
done
