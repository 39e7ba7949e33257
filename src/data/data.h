/* What a kin_data holds. */
#ifndef KIN_DATA_DATA_H
#define KIN_DATA_DATA_H

#include "base/handles.h"
#include "base/threads.h"
#include "data/moments.h"

/* Things that are built from the data when first needed, and then shared by all searches. */
typedef enum {
    KIN_CACHED_TREE,
    KIN_CACHED_SORTED_COLUMNS,
    KIN_CACHED_TILES,
    KIN_CACHED_GRAPH,
    KIN_CACHED_UNTIED_GRAPH,
    KIN_CACHED_DIFFUSION,
    KIN_CACHE_SLOTS
} kin_cache_slot;

typedef struct {
    kin_lock filling;             /* held to read or fill a slot */
    void *items[KIN_CACHE_SLOTS]; /* one allocation each */
    size_t searches;              /* how many have called kin_data_prefers_copies; atomic */
} kin_cache;

struct kin_data {
    kin_table table;
    kin_moments *moments;
    const kin_kernels *kernels;
    const kin_group *group;
    kin_cache *cache;

    /* Tiles and masks count from `origin`: the slice's first row, or in an index the start of that row's tile. */
    size_t origin, tiles;
    const kin_codes *codes; /* an index's: codes[dimension * code_stride + tile]; otherwise NULL */
    size_t code_stride;
    bool in_index; /* the vectors lie in an index, which `table.mapping` maps */
};

/* Empty data, for the caller to fill in the table and then call kin_data_complete. */
kin_status kin_data_create(const kin_options *options, kin_data **data, kin_error *error);
/* Computes the moments unless they are there, and lays out the tiles. */
kin_status kin_data_complete(kin_data *data, const kin_options *options, kin_error *error);

/* The options that say how to take a table's columns. The result points into `options`. */
kin_read_options kin_read_options_of(const kin_options *options);
/* Reads a matrix or table with the label and metadata files that the options name. `sink` may be NULL. */
kin_status kin_data_read_table(const char *path, const kin_options *options, kin_row_sink *sink, void *context,
                               kin_table *table, kin_error *error);
/* Applies the options that concern text columns to a table that is already there. */
kin_status kin_data_attach_named(kin_table *table, const kin_options *options, kin_error *error);
kin_status kin_require_finite(const float *values, size_t rows, size_t dimensions, kin_error *error);

static inline bool kin_data_owns(const kin_data *data, size_t row) {
    return row - data->table.first_row < data->table.row_count;
}

/* A row from `origin` to the end of this process's slice. */
static inline const float *kin_data_local(const kin_data *data, size_t row) {
    return data->table.values + ((ptrdiff_t)row - (ptrdiff_t)data->table.first_row) * (ptrdiff_t)data->table.dimensions;
}

/* Whether a search should read its rows, which are far apart, with kin_data_copy and not through kin_data_local.
 * Reading a row of a large index through its mapping brings megabytes around it into the process, which a single search
 * should not pay for. After a few searches, the mapping is the quicker way. Each search calls this once. */
bool kin_data_prefers_copies(const kin_data *data);
/* A row of this process's slice. */
void kin_data_copy(const kin_data *data, size_t row, float *vector);
/* Gives back the memory that reading these rows of an index took. They can be read again. */
void kin_data_release(const kin_data *data, size_t first_row, size_t count);
/* Copies any rows to `vectors`. The whole group calls it, and each row comes from its owner. */
kin_status kin_data_fetch(const kin_data *data, const size_t *rows, size_t count, float *vectors, kin_error *error);

/* Returns one allocation, or NULL if memory ran out or the stop flag was set. */
typedef void *kin_cache_builder(const kin_data *data, const int *stop_flag);
/* What the slot holds, after building it if it was empty. NULL if that failed, and the next call then tries again. */
const void *kin_data_cached(const kin_data *data, kin_cache_slot slot, kin_cache_builder *build, const int *stop_flag);

#endif
