/* Finding each row's nearest landmarks. Coordinates are laid out as kin_points_project writes them. */
#ifndef KIN_GRAPH_TIES_H
#define KIN_GRAPH_TIES_H

#include "graph/graph.h"

enum { KIN_TIED_AT_ONCE = 4096 }; /* the points in one thread's batch */

/* Moves each of `count` centres to the mean of the coordinates whose first tie it is: one step of k-means. A centre
 * that is nobody's first tie stays. */
kin_status kin_centres_move(const float *coordinates, const kin_ties *ties, size_t coordinate_count, size_t components,
                            float *centres, size_t count, kin_error *error);
/* Sets the number that follows a centre's coordinates, so that its product with a point's is highest for the nearest.
 */
void kin_centre_complete(float *centre, size_t components);

/* Compares each point with every landmark. */
kin_status kin_ties_find_exactly(const kin_graph *graph, const float *coordinates, size_t count, kin_ties *ties,
                                 kin_error *error);
/* For many points. With many landmarks, each point is compared only with those of its part of the space. */
kin_status kin_ties_find(const kin_graph *graph, const float *coordinates, size_t count, const kin_options *options,
                         kin_ties *ties, kin_error *error);

/* Rows of this process's slice: those that are `listed`, or if that is NULL, those from `first` on. */
typedef struct {
    const size_t *listed;
    size_t first, count;
} kin_row_range;

/* kin_ties_find for rows of the data. */
kin_status kin_ties_of_rows(const kin_graph *graph, const kin_data *data, kin_row_range rows,
                            const kin_options *options, kin_ties *ties, kin_error *error);

#endif
