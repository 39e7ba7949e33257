# The benchmark's two figures, from the CSV files in the current folder. page.py sets figure, format, rows and kernels.

set encoding utf8
set datafile separator comma
set datafile missing NaN
if (format eq 'png') { set terminal pngcairo size 1650, 660 noenhanced font 'DejaVu Sans,13' linewidth 1.4 }
if (format eq 'svg') { set terminal svg size 1100, 440 dynamic noenhanced font 'DejaVu Sans,12' background 'white' }
set border 3 linecolor rgb '#444444'
set tics out nomirror textcolor rgb 'black'
set grid linecolor rgb '#E4E4E4' dashtype solid

names = 'contrast scan sgemv faiss-flat faiss-flat-16 faiss-sq8 faiss-ivf'
array colours[7] = [0xD55E00, 0x0072B2, 0x000000, 0xCC79A7, 0x882255, 0x009E73, 0xE69F00]
do for [i = 1:7] { set style line i linecolor rgb colours[i] linewidth (i <= 2 ? 2.4 : 1.4) pointtype 3 + 2 * i - (i > 6) * 13 pointsize 1.2 }
do for [i = 3:7] { set style line i dashtype (7, 4) }

shown(unused) = strcol('dataset') eq 'planted' && column('dimensions') == 768 && column('threads') == 1
query(name) = shown(0) && strcol('workload') eq '1%' && strcol('method') eq name \
    && (strcol('kernel') eq kernels || strcol('kernel') eq '')
when(condition, name) = condition ? column(name) : NaN

set logscale x
set xrange [rows / 130.0:rows * 1.3]
set format x '%.0s%c'
set xlabel 'Rows of 768 dimensions'

if (figure eq 'time') {
    set multiplot layout 1, 2 title 'A query of 16 examples for a class of 1%, one thread'
    set logscale y
    set ylabel 'Milliseconds'
    set key bottom right Left reverse
    plot for [i = 1:7] 'queries.csv' using (when(query(word(names, i)), 'rows')):'ms' with linespoints linestyle i \
        title word(names, i)
    unset logscale
    unset key
    unset ylabel
    set xrange [0:*]
    set format x '%g'
    set offsets 0, graph 0.3, 0, 0
    set yrange [7.6:0.4]
    set ytics ()
    do for [i = 1:7] { set ytics add (word(names, i) i) }
    set xlabel sprintf('Milliseconds at %d rows', rows)
    largest(i) = when(query(word(names, i)) && column('rows') == rows, 'ms')
    plot for [i = 1:7] 'queries.csv' using (largest(i) / 2):(i):(largest(i) / 2):(0.32) with boxxyerror \
        fillstyle solid noborder linecolor rgb colours[i], \
        for [i = 1:7] '' using (largest(i)):(i):(sprintf('%.0f ms, F1 %.2f', column('ms'), column('f1'))) \
        with labels left offset 0.6, 0
}

if (figure eq 'cost') {
    set multiplot layout 1, 3 title 'What an index costs, one thread'
    set logscale y
    set key top left Left reverse
    indexes = 'kinscan faiss-flat faiss-sq8 faiss-ivf'
    array styles[4] = [2, 4, 6, 7]
    built(i) = when(shown(0) && strcol('index') eq word(indexes, i), 'rows')
    set ylabel 'Size in megabytes'
    plot for [i = 1:4] 'indexes.csv' using (built(i)):'size_mb' with linespoints linestyle styles[i] title word(indexes, i)
    set ylabel 'Seconds to build'
    plot for [i = 1:4] 'indexes.csv' using (built(i)):'seconds' with linespoints linestyle styles[i] title word(indexes, i)
    set ylabel 'Peak resident megabytes of a command'
    plot for [i = 1:2] 'commands.csv' using (when(shown(0) && strcol('method') eq word(names, i), 'rows')):'peak_mb' \
        with linespoints linestyle i title 'search, '.word(names, i), \
        'indexes.csv' using (built(1)):'peak_mb' with linespoints linestyle 3 title 'index'
}
unset multiplot
