#!/bin/sh
# Draws the benchmark's figure from its CSV file, if that is there: draw.sh RESULTS PLOTS
# gnuplot runs in the folder of the CSV file and writes to standard output, so no path enters its script.
set -eu
here=$(dirname "$0")
[ -e "$1/sentences.csv" ] || exit 0
mkdir -p "$2"
for format in png svg pdf; do
    file=$2/bench-time.$format
    trap 'rm -f "$file.tmp"' EXIT
    {
        echo "format = '$format'"
        cat "$here/../figures/style.gp" "$here/figures.gp"
    } | (cd "$1" && gnuplot --default-settings) >"$file.tmp"
    # Cairo dates a PDF. A fixed date of the same length keeps the same figure's bytes the same.
    LC_ALL=C sed -i -E 's|(/CreationDate \(D:)[0-9]{14}|\120000101000000|' "$file.tmp"
    mv "$file.tmp" "$file"
done
