# What all figures share. `kinscan plot` sends gnuplot a figure's variables (src/figures/chart.c), then this file, then
# the figure's script. The benchmark's figures load it too. Lengths are in pixels of the SVG, from the top left.

set encoding utf8

# The enumerations of chart.h.
UNIT = 0; LINEAR = 1; POWERS_OF_2 = 2; LOG = 3
LINE = 0; BAND = 1; THIN_LINE = 2; DOTS = 3; MARK = 4; MARK_AND_DROP = 5
X_IS_1 = 1; Y_IS_1 = 2; DIAGONAL = 3

least(a, b) = a < b ? a : b
most(a, b) = a > b ? a : b
across(x) = 1.0 * x / width
down(y) = 1 - 1.0 * y / height

# Cairo measures fonts in points at 96 dots an inch, SVG in pixels. An SVG's viewer may lack any font that we name.
# A PDF has two pixels to the point, which makes a row of five panels about as wide as a page's text.
zoom = format eq 'png' ? 1.5 : 0.5
font_size(pixels) = format eq 'svg' ? pixels : 0.75 * pixels
plain(pixels) = sprintf(format eq 'svg' ? 'sans-serif,%.2f' : 'DejaVu Sans,%.2f', font_size(pixels))
bold(pixels) = sprintf(format eq 'svg' ? 'sans-serif Bold,%.2f' : 'DejaVu Sans:Bold,%.2f', font_size(pixels))
tic_font = plain(12) # tics take a variable, but no function call
point_zoom = format eq 'svg' ? 0.85 : zoom
terminal = format eq 'png' ? 'pngcairo size zoom * width, zoom * height fontscale zoom linewidth zoom dashlength 1.8' \
    : format eq 'pdf' ? 'pdfcairo size width / 144.0, height / 144.0 fontscale zoom dashlength 1.1' \
    : 'svg size width, height dynamic dashlength 1.2'

# Roughly how wide a text is, and the largest size up to `pixels` at which it fits into `room`.
text_width(text, pixels) = 0.56 * pixels * strlen(text)
fitting(text, pixels, room) = least(pixels, pixels * room / most(text_width(text, pixels), 1))
bold_room(room) = room / 1.13

MUTED = '#555555'
heading_height(unused) = 38 + 18 * remarks
open_page = 'set terminal '.terminal.' noenhanced font plain(13) background "white"; ' \
    .'set label heading at screen 0.5, down(20) center font bold(fitting(heading, 15, bold_room(width - 20))); ' \
    .'do for [i = 1:remarks] { set label remark[i] at screen 0.5, down(22 + 18 * i) center ' \
    .'font plain(fitting(remark[i], 12, width - 20)) textcolor rgb MUTED }'
set_axes = 'set border 3 linecolor rgb "#444444"; ' \
    .'set tics out nomirror scale 0.6, 0.3 font tic_font textcolor rgb "black"; ' \
    .'set grid linetype 1 linecolor rgb "#ECECEC" linewidth 0.7 back; unset key'

# A method has one colour and one shape everywhere. The colours are from Okabe and Ito's and Paul Tol's sets for
# colour-blind readers. A method that is told K gets the hollow shape and a dashed line. Methods that are not listed
# take turns with the last three places.
array known[23] = ['contrast', 'scan', 'scan-both', 'autocut', 'kdtree-pre', 'kdtree-post', 'kdtree-pre-z', \
    'kdtree-post-z', 'cosine-mean', 'cosine-best', 'rrf', 'linear-svm', 'cosine-threshold', 'autocut-top', \
    'best baseline', 'other methods', 'not mirrored', 'single data sets', 'active-svm', \
    'contrast, uncertainty', 'contrast, relevance', 'active-svm, uncertainty', 'active-svm, relevance']
array colours[26] = [0xD55E00, 0x0072B2, 0x56B4E9, 0x888888, 0xE69F00, 0x009E73, 0x882255, 0xCC79A7, 0x999933, \
    0x44AA99, 0x332288, 0x000000, 0x997700, 0x6699CC, 0x009E73, 0xB8B8B8, 0x000000, 0x999999, 0x004488, \
    0xD55E00, 0xE69F00, 0x004488, 0x6699CC, \
    0x661100, 0xAA4499, 0x117733]
array shapes[26] = [5, 7, 13, 11, 9, 11, 13, 15, 7, 5, 9, 15, 15, 9, 9, 7, 2, 7, 9, 5, 13, 9, 11, 7, 5, 13]
listed(name) = int(sum [i = 1:|known|] (known[i] eq name ? i : 0))
colour_of(name) = colours[listed(name)]
place(key) = listed(key_name[key]) ? listed(key_name[key]) : |known| + 1 + key % 3

# From light green to dark blue, darker at every step.
ramp(t) = int(190 - 180 * t**0.7) * 65536 + int(225 - 195 * t**1.5) * 256 + int(120 + 230 * t - 250 * t**2)

colour(key) = key_shade[key] >= 0 ? ramp(key_shade[key]) : colours[place(key)]
shape(key) = key_shade[key] >= 0 ? 7 : shapes[place(key)] - key_told[key]
key_label(key) = key_name[key].(key_told[key] ? ' (told K)' : '')
