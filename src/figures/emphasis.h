/* Which methods a panel shows in colour. Of many, those are the default, the scan and the best baseline. */
#ifndef KIN_FIGURES_EMPHASIS_H
#define KIN_FIGURES_EMPHASIS_H

#include "figures/chart.h"
#include "results/results.h"

typedef struct {
    const collection *sets;
    bool crowded;         /* there are too many methods to give each a colour */
    const char *baseline; /* the best one in this panel; NULL if it has none or is not crowded */
} emphasis;

/* Call it after adding the panel, under whose title it names the best baseline: the one with the highest mean of the
 * measure over the selected results of `set`, or of all the sets for NULL. */
emphasis choose_emphasis(chart *figure, const collection *sets, const result_set *set, selector wanted, field measure);
/* The collection's methods in the order in which to add their series: the coloured ones first, so that they lie on top
 * and lead the legend. */
size_t method_in_place(const emphasis *chosen, size_t place);
/* Starts a method's series, in grey and without a band unless it stands out. */
void add_emphasised_series(chart *figure, const emphasis *chosen, size_t method, series_style style);
/* Starts a method's series in its own colour. */
void add_method_series(chart *figure, const collection *sets, size_t method, series_style style);

#endif
