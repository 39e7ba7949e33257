#include "formats/records/records.h"

#include <stdlib.h>

#include "base/memory.h"

enum { FEWEST_SAMPLED = 8, SAMPLE_BYTES = 2 << 20 };

kin_status kin_records_sample(kin_records *records, size_t most, kin_error *error) {
    size_t bytes = 0;
    while (records->sample_count < most && (bytes < SAMPLE_BYTES || records->sample_count < FEWEST_SAMPLED)) {
        if (!kin_reserve(&records->sample, &records->sample_capacity, records->sample_count + 1, sizeof(kin_record)))
            return KIN_FAIL_MEMORY(error);
        KIN_TRY(records->pull(records, &records->latest, error));
        if (records->latest.cells.count == 0)
            break;
        const kin_record *record = &records->latest;
        const size_t absent_keys = record->filled ? record->cells.count - record->filled_count : 0;
        bytes += record->cells.size + absent_keys * sizeof *record->cells.starts;
        records->sample[records->sample_count++] = records->latest;
        records->latest = (kin_record){0};
    }
    return KIN_OK;
}

kin_status kin_records_check_width(const kin_records *records, const kin_record *record, kin_error *error) {
    const size_t count = record->cells.count;
    if (!records->separator ||
        (count >= records->width && count <= records->widest && kin_cells_used(&record->cells) <= records->width))
        return KIN_OK;
    return KIN_REFUSE(error, "line %zu has %zu field%s, not %zu%s", record->line, count, kin_plural(count),
                      records->width, count > records->width ? "; a cell that holds the separator needs quotes" : "");
}

static bool is_comment(const kin_records *records, const kin_cells *cells) {
    const char *text = kin_cells_at(cells, 0);
    return records->separator && cells->count != records->width && text[0] == '#' &&
           (text[1] == ' ' || (text[1] == '\0' && records->separator == ' '));
}

/* A file that was written in chunks, or joined from several, has a header above each part. */
static bool repeats_header(const kin_records *records, const kin_record *record) {
    if (!records->header || record == records->header)
        return false;
    const kin_cells *names = &records->header->cells;
    for (size_t i = 0; i < kin_max(names->count, record->cells.count); i++)
        if (strcmp(kin_cells_at(names, i), kin_cells_at(&record->cells, i)) != 0)
            return false;
    return true;
}

bool kin_records_skips(const kin_records *records, const kin_record *record) {
    return is_comment(records, &record->cells) || repeats_header(records, record);
}

kin_status kin_records_next(kin_records *records, const kin_record **record, kin_error *error) {
    for (;;) {
        if (records->first + records->served < records->sample_count) {
            *record = &records->sample[records->first + records->served++];
        } else {
            kin_cells_keep_first(&records->latest.cells, 0);
            KIN_TRY(records->pull(records, &records->latest, error));
            *record = records->latest.cells.count > 0 ? &records->latest : NULL;
        }
        if (!*record)
            return KIN_OK;
        if (is_comment(records, &(*record)->cells))
            records->comment_rows++;
        else if (!repeats_header(records, *record))
            return kin_records_check_width(records, *record, error);
        else if (records->reading)
            records->reading->repeated_headers++;
    }
}

static void free_record(kin_record *record) {
    kin_cells_free(&record->cells);
    free(record->filled);
}

void kin_records_close(kin_records *records) {
    if (records->state)
        records->free_state(records->state);
    for (size_t i = 0; i < records->sample_count; i++)
        free_record(&records->sample[i]);
    free(records->sample);
    free_record(&records->latest);
    kin_names_free(&records->names);
    free(records->declared_text);
    *records = (kin_records){0};
}

kin_excerpt kin_record_place(const kin_record *record) {
    kin_excerpt place;
    if (record->row_from_1 > 0)
        snprintf(place.text, sizeof place.text, "line %zu, row %zu", record->line, record->row_from_1 - 1);
    else
        snprintf(place.text, sizeof place.text, "line %zu", record->line);
    return place;
}

/* Ties go to the later record, which is the less likely to be a title. Comments have no say. */
size_t kin_records_usual_count(const kin_records *records, size_t *agreeing) {
    size_t usual = 0, same = 0;
    *agreeing = 0;
    for (size_t i = 0; i < records->sample_count; i++) {
        const size_t count = records->sample[i].cells.count;
        const bool as_before = i > 0 && count == records->sample[i - 1].cells.count;
        same = as_before ? same : 0;
        for (size_t j = as_before ? i : 0; j <= i; j++)
            same += records->sample[j].cells.count == count && *kin_cells_at(&records->sample[j].cells, 0) != '#';
        if (same >= *agreeing) {
            *agreeing = same;
            usual = count;
        }
    }
    return usual;
}

void kin_records_count_kinds(const kin_records *records, size_t from, size_t column, size_t kinds[KIN_CELL_KINDS]) {
    memset(kinds, 0, KIN_CELL_KINDS * sizeof *kinds);
    for (size_t i = from; i < records->sample_count; i++) {
        const char *text = kin_cells_at(&records->sample[i].cells, column);
        if (!repeats_header(records, &records->sample[i]))
            kinds[*text ? kin_cell_kind_of(text) : KIN_CELL_GAP]++;
    }
}
