# What all figures share. `kinscan plot` sends gnuplot a figure's variables (src/report/chart.c), then this file, then
# the figure's script. Lengths are in pixels of the SVG, from the top left.

set encoding utf8

# The enumerations of chart.h.
UNIT = 0; LINEAR = 1; POWERS_OF_2 = 2; LOG = 3
LINE = 0; BAND = 1; DOTS = 2; MARK = 3; MARK_AND_DROP = 4
X_IS_1 = 1; Y_IS_1 = 2; DIAGONAL = 3

least(a, b) = a < b ? a : b
most(a, b) = a > b ? a : b
across(x) = 1.0 * x / width
down(y) = 1 - 1.0 * y / height

# Cairo measures fonts in points at 96 dots an inch, SVG in pixels. An SVG's viewer may lack any font that we name.
zoom = 1.5
font_size(pixels) = format eq 'png' ? 0.75 * pixels : pixels
plain(pixels) = sprintf(format eq 'png' ? 'DejaVu Sans,%.2f' : 'sans-serif,%.2f', font_size(pixels))
bold(pixels) = sprintf(format eq 'png' ? 'DejaVu Sans:Bold,%.2f' : 'sans-serif Bold,%.2f', font_size(pixels))
tic_font = plain(12) # tics take a variable, but no function call
point_zoom = format eq 'png' ? zoom : 0.85
terminal = format eq 'png' \
    ? 'pngcairo size zoom * width, zoom * height fontscale zoom linewidth zoom dashlength 1.8' \
    : 'svg size width, height dynamic dashlength 1.2'
open_page = 'set terminal '.terminal.' noenhanced font plain(13) background "white"; ' \
    .'set label heading at screen 0.5, down(20) center font bold(15); ' \
    .'set label remark at screen 0.5, down(40) center font plain(12) textcolor rgb "#555555"'

# A method has one colour and one shape everywhere. The colours are from Okabe and Ito's and Paul Tol's sets for
# colour-blind readers. A method that is told K gets the hollow shape and a dashed line.
methods = 'contrast scan scan-both autocut kdtree-pre kdtree-post kdtree-pre-z kdtree-post-z ' \
    .'cosine-mean cosine-best rrf linear-svm'
array colours[13] = [0xD55E00, 0x0072B2, 0x56B4E9, 0x888888, 0xE69F00, 0x009E73, 0x999933, 0x44AA99, \
    0xCC79A7, 0x882255, 0x332288, 0x000000, 0x661100]
array shapes[13] = [5, 7, 13, 11, 9, 11, 13, 15, 7, 5, 9, 15, 7]
place(key) = 13 - sum [i = 1:12] (word(methods, i) eq key_name[key] ? 13 - i : 0)

# From light green to dark blue, darker at every step.
ramp(t) = int(190 - 180 * t**0.7) * 65536 + int(225 - 195 * t**1.5) * 256 + int(120 + 230 * t - 250 * t**2)

colour(key) = key_shade[key] >= 0 ? ramp(key_shade[key]) : colours[place(key)]
shape(key) = key_shade[key] >= 0 ? 7 : shapes[place(key)] - key_told[key]
key_label(key) = key_name[key].(key_told[key] ? ' (told K)' : '')
