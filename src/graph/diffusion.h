/* Coordinates in which two rows are close if a walk on the graph easily gets from one to the other. */
#ifndef KIN_GRAPH_DIFFUSION_H
#define KIN_GRAPH_DIFFUSION_H

#include "graph/graph.h"

enum { KIN_DIFFUSION_WIDTH = 64 };

/* Returns [landmark][KIN_DIFFUSION_WIDTH] for free(), or NULL if memory ran out. */
float *kin_diffusion_of_landmarks(const kin_graph *graph, const kin_kernels *kernels);
/* Fills the coordinates of a row with these ties. Returns their squared length, which is 1 unless all are 0. */
float kin_diffusion_of_row(const float *of_landmarks, const kin_ties *ties, float *coordinates);

#endif
