/* The stages of kin_graph_fit. Coordinates are laid out as kin_points_project writes them. */
#ifndef KIN_GRAPH_STAGES_H
#define KIN_GRAPH_STAGES_H

#include "graph/graph.h"

/* Fills the graph's basis from a sample of points. */
kin_status kin_basis_fit(const float *points, size_t count, kin_graph *graph, kin_error *error);

/* Fills up to `graph->shape.landmarks` landmarks from the coordinates of rows in random order, and lowers that number
 * to how many there are. */
kin_status kin_landmarks_fit(const float *coordinates, size_t count, const kin_options *options, kin_graph *graph,
                             kin_error *error);

/* Fills the links, the masses and the cells' sizes from the ties of a sample of `population` rows. */
kin_status kin_links_fit(const kin_ties *ties, size_t count, size_t population, kin_graph *graph, kin_error *error);

#endif
