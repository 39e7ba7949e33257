# A grid of panels with shared axes, and one legend below.
# $points has a block for each series, with the columns x, y and standard deviation first.

rows = 1; columns = 1
do for [p = 1:panels] { rows = most(rows, panel_row[p] + 1); columns = most(columns, panel_column[p] + 1) }
panel_width = columns <= 2 ? 400 : columns <= 4 ? 250 : 196
panel_height = columns <= 2 && rows == 1 ? 360 : columns <= 4 ? 200 : 170
own_y_labels = panels > 1 && panel_row[2] == 0 && panel_y_label[2] ne panel_y_label[1]
gap = own_y_labels ? 80 : 22
side = y_scale == LOG ? 84 : 68
grid_width = side + columns * (panel_width + gap) - gap + 24
width = most(grid_width, 620)
left(p) = (width - grid_width) / 2 + side + panel_column[p] * (panel_width + gap)

# A row makes room for titles only if it has them, and the row above it then labels its x axis.
array titled[rows + 1]; array top[rows + 1]
do for [r = 1:rows + 1] { titled[r] = r > rows }
do for [p = 1:panels] { titled[panel_row[p] + 1] = panel_title[p] ne '' }

# A title that is too wide gives its bracket, which names a stand-in, a line of its own.
title_room = panel_width + gap - 8
bracket(p) = text_width(panel_title[p], 13) > bold_room(title_room) ? strstrt(panel_title[p], ' (') : 0
has_brackets = 0; has_baselines = 0
do for [p = 1:panels] {
    has_brackets = has_brackets || bracket(p) > 1
    has_baselines = has_baselines || panel_baseline[p] ne ''
}
title_height = 28 + 16 * (has_brackets + has_baselines + (panel_subtitle[1] ne ''))
top[1] = heading_height(0) + title_height
do for [r = 2:rows + 1] { top[r] = top[r - 1] + panel_height + (titled[r] ? 56 + title_height : 20) }

legend_top = top[rows + 1] - title_height + 16
mark_size = 1.5

eval measure_legend
eval open_page
eval draw_legend

if (guide == DIAGONAL) {
    x_least = least(x_least, y_least); y_least = x_least
    x_most = most(x_most, y_most); y_most = x_most
}
if (guide == X_IS_1) { x_most = most(x_most, 1) }
if (guide == Y_IS_1) { y_most = most(y_most, 1) }
# A logarithmic axis spans a factor of 6 at least, which holds two of its tics.
padding(scale, ratio) = most(most(1.15, ratio**0.05), scale == LOG ? sqrt(6 / ratio) : 0)
lowest(scale, a, b) = scale == UNIT ? -0.02 : scale == LINEAR ? 0 : a / padding(scale, b / a)
highest(scale, a, b) = scale == UNIT ? 1.02 : scale == LINEAR ? (b > 0 ? 1.05 * b : 1) : b * padding(scale, b / a)
x_low = lowest(x_scale, x_least, x_most); x_high = highest(x_scale, x_least, x_most)
y_low = lowest(y_scale, y_least, y_most); y_high = highest(y_scale, y_least, y_most)
eval set_axes
if (x_scale == POWERS_OF_2) {
    # The tics are the values of M themselves, less those that would touch the one before.
    tics = ''; next_tic = 0; tic_ratio = most((x_most / x_least)**0.1, 1.0001)
    stats $points using ($1 < next_tic ? 0 : (tics = tics.sprintf(', %.0f', $1), next_tic = $1 * tic_ratio)) nooutput
    set logscale x 2
    eval 'set xtics ('.tics[3:*].')'
}
if (x_scale == LOG) { set logscale x 10 }
if (y_scale == LOG) { set logscale y 10 }
fine_tics(axis, low, high) = sprintf('set %stics (); set for [power = %d:%d] %stics add ' \
    .'(10.0**power, 2 * 10.0**power, 5 * 10.0**power)', axis, floor(log10(low)), ceil(log10(high)), axis)
if (x_scale == LOG && x_high / x_low < 100) { eval fine_tics('x', x_low, x_high) }
if (y_scale == LOG && y_high / y_low < 100) { eval fine_tics('y', y_low, y_high) }
if (x_scale == UNIT) { set xtics 0.25 }
if (y_scale == UNIT) { set ytics 0.2 }
set xrange [x_low:x_high]
set yrange [y_low:y_high]

inside(y) = least(most(y, y_low), y_scale == UNIT ? 1 : y_high)

set multiplot
do for [p = 1:panels] {
    r = panel_row[p] + 1
    middle = across(left(p) + panel_width / 2)
    set lmargin at screen across(left(p))
    set rmargin at screen across(left(p) + panel_width)
    set tmargin at screen down(top[r])
    set bmargin at screen down(top[r] + panel_height)
    title = bracket(p) > 1 ? panel_title[p][1:bracket(p) - 1] : panel_title[p]
    y = top[r] - title_height + 14 + (has_brackets && bracket(p) <= 1 ? 16 : 0)
    set label title at screen middle, down(y) center font bold(fitting(title, 13, bold_room(title_room)))
    if (bracket(p) > 1) {
        title = panel_title[p][bracket(p) + 1:*]
        set label title at screen middle, down(y + 16) center font plain(fitting(title, 12, title_room))
    }
    set label panel_subtitle[p] at screen middle, down(top[r] - 13 - 16 * has_baselines) center \
        font plain(fitting(panel_subtitle[p], 12, title_room)) textcolor rgb MUTED
    if (panel_baseline[p] ne '') {
        title = (columns <= 4 ? 'best baseline: ' : 'baseline: ').panel_baseline[p]
        set label title at screen middle, down(top[r] - 13) center font plain(fitting(title, 12, title_room)) \
            textcolor rgb colour_of('best baseline')
    }
    set format x (titled[r + 1] ? '%g' : '')
    if (titled[r + 1]) { set label x_label at screen middle, down(top[r] + panel_height + 40) center }
    set format y ''
    if (panel_column[p] == 0 || own_y_labels) {
        set format y (y_scale == UNIT ? '%.1f' : '%g')
        set label panel_y_label[p] at screen across(left(p) - side + 18), down(top[r] + panel_height / 2) center \
            rotate by 90
    }
    if (guide == X_IS_1) { set arrow from 1, graph 0 to 1, graph 1 nohead linecolor rgb '#777777' }
    if (guide == Y_IS_1) { set arrow from graph 0, first 1 to graph 1, first 1 nohead linecolor rgb '#777777' }
    if (guide == DIAGONAL) { set arrow from graph 0, 0 to graph 1, 1 nohead linecolor rgb '#777777' }

    # Bands lie below all lines, and the first series on top.
    first = panel_first[p]
    last = p < panels ? panel_first[p + 1] - 1 : series
    bands = ''; lines = ''
    do for [s = last:first:-1] {
        k = series_key[s]
        block = sprintf(', $points index %d using ', s - 1)
        if (series_style[s] == BAND) {
            bands = bands.block.'1:(inside($2 - $3)):(inside($2 + $3)) with filledcurves '
            bands = bands.sprintf('fillstyle transparent solid 0.16 noborder linecolor rgb %d', colour(k))
        }
        if (series_style[s] == MARK_AND_DROP) {
            lines = lines.block.sprintf('1:2 with impulses linecolor rgb %d dashtype (2, 4)', colour(k))
        }
        lines = lines.block.sprintf('1:2 with %s linestyle %d pointsize %f', \
            series_style[s] <= THIN_LINE ? 'linespoints' : 'points', k, point_size(series_style[s]))
    }
    eval 'plot 2 * y_high'.bands.lines # the first curve is out of sight, and keeps an empty panel legal
    unset label
    unset arrow
}
unset multiplot
