# Labelled rows that run through panels side by side, each panel for one measure.
# $points has the columns value, row, standard deviation, panel and key.

row_height = roomy_rows ? 40 : 22
panel_width = panels <= 3 ? 230 : 190
gap = 26
side = 120
do for [r = 1:labelled_rows] { if (!row_is_heading[r]) { side = most(side, 44 + text_width(row_label[r], 12)) } }
width = most(side + panels * (panel_width + gap), 620)
top = heading_height(0) + 4
bottom = top + labelled_rows * row_height
row_y(r) = top + (r - 0.5) * row_height
legend_top = bottom + (panel_subtitle[1] eq '' ? 72 : 88)
mark_size = 1.0

eval measure_legend
eval open_page
eval draw_legend
eval set_axes

# A measure that passes 1 is a size, and its axis is as long as it must be.
array reach[panels]
do for [p = 1:panels] { reach[p] = 1 }
stats $points using (reach[int($4)] = most(reach[int($4)], $1)) nooutput

set border 1
unset ytics
set yrange [labelled_rows + 0.5:0.5]
set tmargin at screen down(top)
set bmargin at screen down(bottom)
# The points of other panels and keys go out of sight.
row_of(p, k) = column(4) == p && column(5) == k ? column(2) : -1
bar_start(unused) = most(column(1) - column(3), 0)
bar_length(p) = least(column(1) + column(3), reach[p]) - bar_start(0)

set multiplot
do for [p = 1:panels] {
    left = side + (p - 1) * (panel_width + gap)
    set lmargin at screen across(left)
    set rmargin at screen across(left + panel_width)
    x_high = reach[p] > 1 ? 1.06 * reach[p] : 1.03
    set xrange [-0.03 * reach[p]:x_high]
    tic_step = reach[p] <= 1 ? 0.2 : reach[p] < 2.5 ? 0.5 : ceil(reach[p] / 6)
    set xtics tic_step format '%g'
    if (reach[p] > 1) { set arrow from 1, graph 0 to 1, graph 1 nohead linecolor rgb '#777777' }
    set label panel_y_label[p] at screen across(left + panel_width / 2), down(bottom + 38) center
    set label panel_subtitle[p] at screen across(left + panel_width / 2), down(bottom + 55) center font plain(12) \
        textcolor rgb MUTED
    do for [r = 1:labelled_rows] {
        if (!row_is_heading[r]) {
            set arrow from graph 0, first r + 0.5 to graph 1, first r + 0.5 nohead back linecolor rgb '#DDDDDD' \
                linewidth 0.7
        }
        if (p == panels && !row_is_heading[r]) {
            set label row_label[r] at screen across(side - 10), down(row_y(r)) right font plain(12)
        }
        # Drawn with the last panel, so that no grid line runs through a heading.
        if (p == panels && row_is_heading[r]) {
            set object rectangle from screen across(8), down(row_y(r) - row_height / 2 + 1) \
                to screen across(width - 8), down(row_y(r) + row_height / 2 - 1) front noclip \
                fillcolor rgb '#F2F2F2' fillstyle solid noborder
            set label row_label[r] at screen across(16), down(row_y(r)) front \
                font bold(fitting(row_label[r], 12, bold_room(width - 32)))
        }
    }
    # Bars lie below dots, and dots below marks.
    plot for [k = 1:keys] $points using (bar_start(0)):($3 > 0 ? row_of(p, k) : -1):(bar_length(p)):(0) \
            with vectors nohead linecolor rgb colour(k) linewidth 1, \
        for [style = DOTS:MARK] for [k = 1:keys] $points using 1:(key_style[k] == style ? row_of(p, k) : -1) \
            with points linestyle k
    unset label
    unset arrow
}
unset multiplot
