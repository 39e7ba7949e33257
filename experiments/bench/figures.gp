# F1 against the time of a query, from sentences.csv in the current folder. draw.sh sets format, and sends
# ../figures/style.gp first.

set datafile separator comma
file = 'sentences.csv'

# kinscan's methods have their usual colours and shapes. The peers are told K, so their marks are hollow.
array tasks[8] = ['contrast', 'contrast command', 'scan', 'sgemv', 'FAISS Flat', 'FAISS RaBitQfs', 'FAISS PQ96x4fs', \
    'FAISS IVF1000,RaBitQfs']
array marks[8] = [shapes[listed('contrast')], 13, shapes[listed('scan')], 4, 6, 8, 10, 14]
OURS = 3
task_colour(i) = i <= OURS ? colour_of(word(tasks[i], 1)) : 0x444444

# gnuplot 5.4 ends a text at a comma, even between quotes.
is_task(cell, task) = cell eq task || strstrt(task, cell.',') == 1
array ms[|tasks|]; array f1[|tasks|]
fastest = 1e9; slowest = 0
do for [i = 1:|tasks|] {
    stats file using (is_task(strcol('task'), tasks[i]) ? column('ms') : NaN):(column('f1')) nooutput
    ms[i] = STATS_median_x; f1[i] = STATS_mean_y
    fastest = least(fastest, ms[i]); slowest = most(slowest, ms[i])
}
turns = STATS_records
exact_turns = 0; exact_sum = 0
stats file using (exact = strcol('task') eq 'contrast --exact', exact_turns = exact_turns + exact, \
    exact_sum = exact_sum + exact * column('f1')) nooutput
stats file using (rows = int(column('rows'))):(dimensions = int(column('dimensions'))) nooutput

with_commas(n) = n < 1000 ? sprintf('%d', n) : with_commas(n / 1000).sprintf(',%03d', n % 1000)
width = 900; height = 520; remarks = 1
heading = sprintf('F1 against the time of one query on %s × %d sentence vectors', with_commas(rows), dimensions)
array remark[1] = [sprintf('The median time and the mean F1 of %d queries, each for a different class.', turns)]
eval open_page
eval set_axes
set lmargin at screen across(72)
set rmargin at screen across(width - 300)
set tmargin at screen down(heading_height(0) + 12)
set bmargin at screen down(height - 62)
set logscale x
set xrange [10**floor(log10(fastest / 1.1)):10**ceil(log10(slowest * 1.1))]
set format x '%g'
set yrange [0:1]
set ytics 0.2 format '%.1f'
set xlabel 'Milliseconds on one core'
set ylabel 'F1'
set key at screen across(width - 290), down(heading_height(0) + 12) top left Left reverse samplen 2.5 spacing 1.5 \
    font tic_font

plot for [i = 1:|tasks|] '+' every ::0::0 using (ms[i]):(f1[i]) with points pointtype marks[i] \
        pointsize 1.5 * point_zoom linewidth 1.4 linecolor rgb task_colour(i) \
        title tasks[i].(i > OURS ? ' (told K)' : ''), \
    for [i = 1:(exact_turns > 0)] exact_sum / exact_turns with lines linewidth 1 dashtype (4, 4) \
        linecolor rgb colour_of('contrast') title 'F1 of contrast --exact'
