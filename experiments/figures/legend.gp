# The legend below a figure, and a line style for each of its keys. A script sets `width` and `legend_top`, evaluates
# measure_legend, which sets `height`, and evaluates draw_legend once the page is open.

measure_legend = 'key_width = 0; ' \
    .'do for [k = 1:keys] { key_width = most(key_width, 62 + text_width(key_label(k), 13)) }; ' \
    .'key_rows = ceil(1.0 * keys / least(keys, int((width - 20) / key_width))); ' \
    .'keys_across = ceil(1.0 * keys / key_rows); ' \
    .'height = legend_top + 22 * key_rows'

key_x(k) = (width - keys_across * key_width) / 2 + (k - 1) / key_rows * key_width + 10
key_y(k) = legend_top + (k - 1) % key_rows * 22
point_size(style) = point_zoom * (style >= MARK ? mark_size : style == THIN_LINE ? 0.35 : 0.85)
line_width(k) = key_style[k] == THIN_LINE ? 1 : key_told[k] || key_style[k] >= DOTS ? 1.4 : 2.2

draw_legend = 'do for [k = 1:keys] { ' \
    .'set style line k linecolor rgb colour(k) linewidth line_width(k) pointtype shape(k) ' \
    .'pointsize point_size(key_style[k]); ' \
    .'if (key_told[k]) { set style line k dashtype (7, 4) }; ' \
    .'if (key_style[k] <= THIN_LINE) { set arrow from screen across(key_x(k)), down(key_y(k)) ' \
    .'to screen across(key_x(k) + 36), down(key_y(k)) nohead linestyle k }; ' \
    .'set label "" at screen across(key_x(k) + 18), down(key_y(k)) point ' \
    .'linecolor rgb colour(k) linewidth 1.4 pointtype shape(k) pointsize point_size(key_style[k]); ' \
    .'set label key_label(k) at screen across(key_x(k) + 44), down(key_y(k)) }'
