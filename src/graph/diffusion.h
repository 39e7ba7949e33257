/* Coordinates in which two rows are close if a walk on the graph easily gets from one to the other. */
#ifndef KIN_GRAPH_DIFFUSION_H
#define KIN_GRAPH_DIFFUSION_H

#include "graph/graph.h"

enum { KIN_DIFFUSION_WIDTH = 64 };

/* Returns [landmark][KIN_DIFFUSION_WIDTH], or NULL if memory ran out. That of the data's own graph is computed on first
 * use and then shared. For any other graph it is also put in `*own`, for free(). */
const float *kin_diffusion_for(const kin_data *data, const kin_graph *graph, bool is_shared, float **own);
/* Fills the coordinates of a row with these ties. Returns their squared length, which is 1 unless all are 0. */
float kin_diffusion_of_row(const float *of_landmarks, const kin_ties *ties, float *coordinates);

#endif
