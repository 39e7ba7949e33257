/* Estimating a point's missing cells from the cells that it has.
 *
 * The column's mean would be a poor estimate. Rows with the same gaps would then agree in them and form a cluster, and
 * a row with many gaps would lie at the centre, near to every other. So a gap takes the mean of the references that are
 * nearest on the remaining cells, which are its donors: k-nearest-neighbour imputation. The donors' variance is added
 * to the point's squared length, and so to its distance from every other point. */
#ifndef KIN_GRAPH_GAPS_H
#define KIN_GRAPH_GAPS_H

#include "graph/graph.h"

/* Replaces the NaNs of a scaled vector, and returns its expected squared length. */
float kin_gaps_fill(const kin_data *data, const kin_graph *graph, float *point);

/* Makes the graph's references from the first of these vectors, once its scaling is fitted. They fill each other's
 * gaps. */
kin_status kin_references_fit(const kin_data *data, const float *vectors, kin_graph *graph, kin_error *error);

#endif
