/* Collects the rows that a format's reader produces: into the table, into its slice, or into the sink. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/options.h"
#include "formats/bytes/input_file.h"

size_t kin_rows_per_block(size_t dimensions) {
    return kin_max(1, 2 * KIN_MIB / sizeof(float) / dimensions);
}

static kin_status set_slice(kin_reading *reading, size_t rows, kin_error *error) {
    if (rows == 0)
        return KIN_REFUSE(error, "has no rows");
    const kin_group *group = reading->options->group;
    kin_table *table = reading->table;
    table->rows = rows;
    table->first_row = kin_group_slice_start(group, kin_group_rank(group), rows);
    table->row_count = kin_group_slice_start(group, kin_group_rank(group) + 1, rows) - table->first_row;
    return KIN_OK;
}

static kin_status check_row_limit(size_t rows, kin_error *error) {
    if (rows > KIN_MAX_FILE_ROWS)
        return KIN_REFUSE(error, "has more rows than the limit of %zu", KIN_MAX_FILE_ROWS);
    return KIN_OK;
}

kin_status kin_rows_check_limits(size_t rows, size_t dimensions, kin_error *error) {
    if (dimensions == 0)
        return KIN_REFUSE(error, "has no dimensions");
    if (dimensions > KIN_MAX_DIMENSIONS)
        return KIN_REFUSE(error, "has %zu dimensions; the limit is %d", dimensions, KIN_MAX_DIMENSIONS);
    return rows == KIN_UNKNOWN_ROWS ? KIN_OK : check_row_limit(rows, error);
}

kin_status kin_rows_begin(kin_reading *reading, size_t rows, size_t dimensions, kin_error *error) {
    KIN_TRY(kin_rows_check_limits(rows, dimensions, error));
    reading->table->dimensions = dimensions;
    reading->memory = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    reading->rows_known = rows != KIN_UNKNOWN_ROWS;
    reading->counting = !reading->rows_known && !reading->counted && kin_group_size(reading->options->group) > 1;
    if (!reading->rows_known)
        return reading->counted ? set_slice(reading, reading->counted, error) : KIN_OK;
    return set_slice(reading, rows, error);
}

/* Text has to be parsed from its start, so its reader also adds the rows that belong to other processes. */
static void drop_rows_outside_slice(kin_reading *reading) {
    const kin_table *table = reading->table;
    const bool in_slice = reading->added > table->first_row && reading->added <= table->first_row + table->row_count;
    if (!reading->rows_known && kin_group_size(reading->options->group) > 1 && !in_slice)
        reading->waiting -= reading->latest;
}

static kin_status flush(kin_reading *reading, kin_error *error) {
    const kin_read_options *options = reading->options;
    const size_t dimensions = reading->table->dimensions, block = kin_rows_per_block(dimensions);
    for (size_t row = 0; row < reading->waiting; row += block) {
        const kin_status status = options->sink(options->sink_context, reading->table->owned_values + row * dimensions,
                                                kin_min(block, reading->waiting - row), dimensions, error);
        reading->sink_failed = status != KIN_OK;
        KIN_TRY(status);
    }
    reading->waiting = 0;
    return KIN_OK;
}

kin_status kin_rows_add(kin_reading *reading, size_t count, float **values, kin_error *error) {
    kin_table *table = reading->table;
    const bool streams = reading->options->sink != NULL;
    KIN_TRY(kin_fail_if_stopped(reading->options->stop_flag, error));
    drop_rows_outside_slice(reading);
    if (streams && reading->waiting >= kin_rows_per_block(table->dimensions))
        KIN_TRY(flush(reading, error));
    KIN_TRY(check_row_limit(reading->added + count, error));
    const size_t kept = reading->rows_known && !streams ? table->row_count : reading->waiting + count;
    if (kept * table->dimensions * sizeof(float) > reading->memory)
        return KIN_REFUSE(error, "%zu rows of %zu dimensions do not fit in memory; `kinscan index` streams them", kept,
                          table->dimensions);
    if (!kin_reserve(&table->owned_values, &reading->capacity, (reading->waiting + count) * table->dimensions,
                     sizeof(float)))
        return KIN_FAIL_MEMORY(error);
    *values = table->owned_values + reading->waiting * table->dimensions;
    reading->waiting += count;
    reading->added += count;
    reading->latest = count;
    return KIN_OK;
}

kin_status kin_rows_end(kin_reading *reading, kin_error *error) {
    kin_table *table = reading->table;
    drop_rows_outside_slice(reading);
    if (!reading->rows_known && reading->counted && reading->counted != reading->added)
        return KIN_REFUSE(error, "changed while it was being read");
    if (!reading->rows_known)
        KIN_TRY(set_slice(reading, reading->added, error));
    if (reading->options->sink) {
        KIN_TRY(flush(reading, error));
        kin_free_at(&table->owned_values);
        return KIN_OK;
    }
    float *fitted = realloc(table->owned_values, kin_max(1, reading->waiting * table->dimensions) * sizeof(float));
    if (!fitted)
        return KIN_FAIL_MEMORY(error);
    table->values = table->owned_values = fitted;
    return KIN_OK;
}
