# `kinscan search --plot`: the candidates' scores against their rank. src/figures/score_plot.c sends the data first.

set encoding utf8
if (format eq 'png') { set terminal pngcairo size 1200, 750 noenhanced font 'DejaVu Sans,14' linewidth 1.5 }
if (format eq 'svg') { set terminal svg size 800, 500 dynamic noenhanced font 'DejaVu Sans,13' background 'white' }
if (format eq 'pdf') { set terminal pdfcairo size 16cm, 10cm noenhanced font 'DejaVu Sans,10' }

set title sprintf('%s: %d of %d candidates match', method, matches, candidates)
set xlabel 'Rank'
set ylabel (|$probabilities| > 0 ? 'Score, and probability of belonging' : 'Score')
set logscale x
set xrange [0.8:1.25 * (candidates + 1)]
set format x '%.0f'
set offsets 0, 0, graph 0.04, graph 0.04
set border 3 linecolor rgb '#444444'
set tics out nomirror textcolor rgb 'black'
set grid linecolor rgb '#E4E4E4' dashtype solid
set key bottom left Left reverse opaque
if (matches > 0) { set arrow from matches + 0.5, graph 0 to matches + 0.5, graph 1 nohead dashtype 2 }
if (|$matches| + |$others| + |$examples| == 0) { set yrange [0:1] }

curves = ''
if (|$probabilities| > 0) { set yrange [0:1]; set offsets 0, 0, 0, 0 }
if (|$probabilities| > 0) { curves = '$probabilities with fsteps lw 2 lc rgb "#009E73" title "probability", ' }
if (|$matches| > 0) { curves = curves.'$matches with points pt 7 ps 0.6 lc rgb "#0072B2" title "matches", ' }
if (|$others| > 0) { curves = curves.'$others with points pt 7 ps 0.4 lc rgb "#999999" title "other rows", ' }
if (|$examples| > 0) { curves = curves.'$examples with points pt 12 ps 1.8 lw 2 lc rgb "#D55E00" title "examples", ' }
eval 'plot '.curves.'NaN with lines dashtype 2 lc rgb "black" title "cut"'
