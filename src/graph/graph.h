/* What contrast computes from the data alone: a scale for each column, and a graph on landmarks.
 *
 * A landmark is the mean of a few neighbouring rows. Every row is tied to its nearest landmarks, and two landmarks are
 * linked as strongly as rows are tied to both. This is the anchor graph of Liu, He and Chang (2010). All of it but the
 * ties comes from a sample of the rows, so its size and its cost do not grow with the data. */
#ifndef KIN_GRAPH_GRAPH_H
#define KIN_GRAPH_GRAPH_H

#include "data/problem.h"

enum { KIN_TIES = 6, KIN_MOST_LANDMARKS = 4096, KIN_MOST_COMPONENTS = 64, KIN_MOST_REFERENCES = 256 };

/* A row's nearest landmarks, the nearest first. The rows that share their first landmark form that landmark's cell. */
typedef struct {
    uint16_t landmarks[KIN_TIES];
} kin_ties;

/* How much each of a row's ties counts. They fall by exp(-1/3) each and add up to 1. */
static const float kin_tie_weights[KIN_TIES] = {0.32784F, 0.23491F, 0.16832F, 0.12060F, 0.08642F, 0.06191F};

typedef struct {
    uint64_t dimensions, components, landmarks, references;
} kin_graph_shape;

/* The arrays lie one after another behind the shape, in a block of bytes that an index file stores as it is. */
typedef struct {
    kin_graph_shape shape;
    kin_scaling scaling;
    float *basis;      /* [component][dimension]: orthonormal directions in which the points vary most */
    float *references; /* the points of random rows, which stand for the data as a whole */
    float *landmarks;  /* [landmark][components + 1]: coordinates in the basis, then minus half their squared length */
    float *masses;     /* for each landmark, the estimated sum of the weights of all ties to it */
    float *cell_rows;  /* for each landmark, the estimated number of rows in its cell */
    kin_links *links;  /* for each landmark */

    const void *block;
    size_t block_size;
    const kin_ties *ties; /* of the rows of this process's slice; NULL if a search must tie the rows that it needs */
    const char *path;     /* of the index that the graph lies in, or NULL */
} kin_graph;

/* The size of the block for this shape, or 0 if no graph has such a shape. */
size_t kin_graph_block_size(const kin_graph_shape *shape);
/* Points the graph's arrays into a block that begins with a valid shape. */
void kin_graph_attach(kin_graph *graph, const void *block);
/* Whether `size` bytes hold a graph for rows of `dimensions` numbers, with finite numbers and no link out of range. */
bool kin_graph_block_is_sound(const void *block, size_t size, size_t dimensions);
/* The error for a damaged part of an index. It is here because a search can be the first to notice the damage. */
kin_status kin_index_damaged(const char *path, const char *part, kin_error *error);
/* The error for a tie that is out of range. Ties are too many to check when an index is opened. */
kin_status kin_graph_refuse_ties(const kin_graph *graph, kin_error *error);

/* Computes all but the ties, from the rows that are not among the ascending `absent` ones. The whole group calls it.
 * `*graph` is one allocation for free(), with room for the ties of `tie_count` rows. */
kin_status kin_graph_fit(const kin_data *data, const size_t *absent, size_t absent_count, const kin_options *options,
                         size_t tie_count, kin_graph **graph, kin_error *error);

/* The graph that a search should use. The data's own is computed on first use and then shared. If rows other than the
 * examples are absent, one is computed without them and also put in `*own`, for free(). On large data without an index,
 * it has ties only if the search scores every row. The whole group calls it. */
kin_status kin_graph_for(const kin_problem *problem, const kin_graph **graph, kin_graph **own, kin_error *error);

#endif
