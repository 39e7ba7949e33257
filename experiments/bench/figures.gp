# The benchmark's two figures, from the CSV files in the current folder. draw.sh sets figure and format, and sends
# ../figures/style.gp first.

set datafile separator comma
set datafile missing NaN

shown(unused) = strcol('dataset') eq 'planted' && column('dimensions') == 768 && column('threads') == 1
when(condition, name) = condition ? column(name) : NaN
stats 'machine.csv' using (kernels = strcol('kernels'), 0) nooutput
stats 'queries.csv' using (when(shown(0), 'rows')) name 'ROWS' nooutput
rows = ROWS_max
query(name) = shown(0) && strcol('workload') eq '1%' && strcol('method') eq name \
    && (strcol('kernel') eq kernels || strcol('kernel') eq '')

# Our two methods have their usual colours. Their peers are grey, and differ in the shape of their marks.
names = 'contrast scan sgemv faiss-flat faiss-flat-16 faiss-sq8 faiss-ivf'
array peer_shapes[5] = [8, 10, 12, 14, 4]
PEER = 0x777777
method_colour(i) = i <= 2 ? colour_of(word(names, i)) : PEER
do for [i = 1:7] {
    set style line i linecolor rgb method_colour(i) linewidth (i <= 2 ? 2.2 : 1.2) pointsize point_zoom \
        pointtype (i <= 2 ? shapes[listed(word(names, i))] : peer_shapes[i - 2])
    if (i > 2) { set style line i dashtype (7, 4) }
}

width = 1100; height = 440; remarks = 1
array remark[1] = ['Planted data of 768 dimensions, one thread.']
heading = figure eq 'time' ? 'The time of a query of 16 examples, for a class of 1%' : 'What an index costs'
eval open_page
eval set_axes
margins(left, right) = sprintf('set lmargin at screen %f; set rmargin at screen %f', across(left), across(right))
set tmargin at screen down(68)
set bmargin at screen down(height - 62)
set logscale xy
set xrange [rows / 130.0:rows * 1.3]
set format x '%.0s%c'
set xlabel 'Rows'
set multiplot

if (figure eq 'time') {
    eval margins(80, 500)
    set ylabel 'Milliseconds'
    set key bottom right Left reverse font tic_font
    plot for [i = 1:7] 'queries.csv' using (when(query(word(names, i)), 'rows')):'ms' with linespoints linestyle i \
        title word(names, i)
    unset label; unset logscale; unset key; unset ylabel
    eval margins(640, 1070)
    set xrange [0:*]
    set format x '%g'
    set offsets 0, graph 0.3, 0, 0
    set yrange [7.6:0.4]
    set ytics ()
    set grid noytics
    do for [i = 1:7] { set ytics add (word(names, i) i) }
    set xlabel 'Milliseconds at '.gprintf('%.0s%c', rows).' rows'
    largest(i) = when(query(word(names, i)) && column('rows') == rows, 'ms')
    plot for [i = 1:7] 'queries.csv' using (largest(i) / 2):(i):(largest(i) / 2):(0.32) with boxxyerror \
        fillstyle solid noborder linecolor rgb (i <= 2 ? method_colour(i) : colour_of('other methods')), \
        for [i = 1:7] '' using (largest(i)):(i):(sprintf('%.0f ms, F1 %.2f', column('ms'), column('f1'))) \
        with labels left offset 0.6, 0 font tic_font
}

if (figure eq 'cost') {
    set key top left Left reverse font tic_font
    indexes = 'kinscan faiss-flat faiss-sq8 faiss-ivf'
    array styles[4] = [2, 4, 6, 7]
    built(i) = when(shown(0) && strcol('index') eq word(indexes, i), 'rows')
    eval margins(85, 355)
    set ylabel 'Size in megabytes'
    plot for [i = 1:4] 'indexes.csv' using (built(i)):'size_mb' with linespoints linestyle styles[i] title word(indexes, i)
    unset label
    eval margins(445, 715)
    set ylabel 'Seconds to build'
    plot for [i = 1:4] 'indexes.csv' using (built(i)):'seconds' with linespoints linestyle styles[i] title word(indexes, i)
    eval margins(805, 1075)
    set ylabel 'Peak resident megabytes of a command'
    plot for [i = 1:2] 'commands.csv' using (when(shown(0) && strcol('method') eq word(names, i), 'rows')):'peak_mb' \
        with linespoints linestyle i title 'search, '.word(names, i), \
        'indexes.csv' using (built(1)):'peak_mb' with linespoints linestyle 3 title 'index'
}
unset multiplot
