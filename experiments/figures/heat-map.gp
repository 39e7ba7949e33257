# A row for each panel, which is a class, and a column for each key, which is a method.
# $points has a block for each cell, with the value in column 2 and the panel in column 4.

array value[series]; array owner[series]; array best[panels]
do for [p = 1:panels] { best[p] = 0 }
s = 0
stats $points using (s = s + 1, value[s] = $2, owner[s] = int($4), best[owner[s]] = most(best[owner[s]], $2)) nooutput

cell_width = 50; cell_height = 19
side = 200
do for [p = 1:panels] { side = most(side, 30 + most(7 * strlen(panel_subtitle[p]), 8.2 * strlen(panel_title[p]))) }
rows = panel_row[panels] + 1
top = heading_height(0) + 120
width = most(side + keys * cell_width + 110, 620)
height = top + rows * cell_height + 16

eval open_page

set lmargin at screen across(side)
set rmargin at screen across(side + keys * cell_width)
set tmargin at screen down(top)
set bmargin at screen down(top + rows * cell_height)
set xrange [0.5:keys + 0.5]
set yrange [rows - 0.5:-0.5]
unset border; unset xtics; unset ytics; unset key

# Viridis, reversed: darker is better.
set palette defined (0 '#FDE725', 1 '#5EC962', 2 '#21918C', 3 '#3B528B', 4 '#440154')
set cbrange [0:1]
set cbtics 0.2 format '%.1f' font tic_font scale 0
bar_height = least(220, (rows - 1) * cell_height)
set colorbox user origin screen across(side + keys * cell_width + 24), down(top + cell_height + bar_height) \
    size screen across(14), 1.0 * bar_height / height noborder
set label 'F1' at screen across(side + keys * cell_width + 24), down(top + 6)
if (bar_height < 100) { set cbtics 1 }

do for [k = 1:keys] { set label key_label(k) at first k, first 0.1 left rotate by 50 font plain(12) }
do for [p = 1:panels] {
    set label panel_title[p] at screen across(side - 8), first panel_row[p] - 1 right font bold(12)
    set label panel_subtitle[p] at screen across(side - 8), first panel_row[p] right font plain(12)
}
do for [s = 1:series] {
    set label sprintf('%.2f', value[s]) at series_key[s], panel_row[owner[s]] center front \
        font (value[s] == best[owner[s]] ? bold(12) : plain(11)) textcolor rgb (value[s] > 0.45 ? 'white' : 'black')
}
plot value using (series_key[int($1)]):(panel_row[owner[int($1)]]):(0.49):(0.47):2 with boxxyerror \
    fillstyle solid noborder linecolor palette
