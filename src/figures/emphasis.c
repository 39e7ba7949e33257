#include "figures/emphasis.h"

#include <string.h>

enum { MOST_COLOURS = 5 };

typedef enum { ROLE_OWN_COLOUR, ROLE_BEST_BASELINE, ROLE_GREY, ROLE_COUNT } role;

emphasis choose_emphasis(chart *figure, const collection *sets, const result_set *set, selector wanted, field measure) {
    emphasis chosen = {sets, sets->methods.count > MOST_COLOURS, NULL};
    const size_t best = best_method(sets, set, wanted, measure, AMONG_BASELINES);
    if (!chosen.crowded || best == sets->methods.count)
        return chosen;
    chosen.baseline = sets->methods.items[best];
    char note[128];
    snprintf(note, sizeof note, "%s%s", chosen.baseline, is_told_k(sets, best) ? " (told K)" : "");
    chart_name_baseline(figure, note);
    return chosen;
}

static role role_of(const emphasis *chosen, size_t method) {
    const char *name = chosen->sets->methods.items[method];
    if (!chosen->crowded || strcmp(name, default_method()) == 0 || strcmp(name, "scan") == 0)
        return ROLE_OWN_COLOUR;
    return name == chosen->baseline ? ROLE_BEST_BASELINE : ROLE_GREY;
}

size_t method_in_place(const emphasis *chosen, size_t place) {
    for (role each = 0; each < ROLE_COUNT; each++)
        for (size_t method = 0; method < chosen->sets->methods.count; method++)
            if (role_of(chosen, method) == each && place-- == 0)
                return method;
    return 0;
}

/* experiments/figures/style.gp knows the two keys that are no method. */
void add_emphasised_series(chart *figure, const emphasis *chosen, size_t method, series_style style) {
    const role shown = role_of(chosen, method);
    if (shown == ROLE_OWN_COLOUR)
        add_method_series(figure, chosen->sets, method, style);
    else if (shown == ROLE_BEST_BASELINE)
        chart_add_series(figure, "best baseline", false, NO_SHADE, style);
    else
        chart_add_series(figure, "other methods", false, NO_SHADE,
                         style == DRAW_LINE || style == DRAW_BAND ? DRAW_THIN_LINE : DRAW_DOTS);
}

void add_method_series(chart *figure, const collection *sets, size_t method, series_style style) {
    chart_add_series(figure, sets->methods.items[method], is_told_k(sets, method), NO_SHADE, style);
}
