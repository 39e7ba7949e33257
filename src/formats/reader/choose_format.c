/* Tells which format a file has and hands it to that format's reader. */
#include "formats/columns/read_table.h"
#include "formats/matrices/npy.h"
#include "formats/reader/misnamed.h"

typedef struct {
    const char *extension;
    bool (*recognise)(const kin_source *source); /* NULL if only the name can tell */
    kin_format_reader *read;
} format;

static bool is_zip(const kin_source *source) {
    return kin_source_starts_with(source, "PK\x03\x04") || kin_source_starts_with(source, "PK\x05\x06");
}

/* Anything else is text, which kin_records_open tells apart once it is decoded. */
static const format FORMATS[] = {
    {".npy", kin_is_npy, kin_read_npy},
    {".npz", is_zip, kin_read_npz},
    {".safetensors", kin_is_safetensors, kin_read_safetensors},
    {".fvecs", NULL, kin_read_fvecs},
    {".bvecs", NULL, kin_read_bvecs},
    {".ivecs", NULL, kin_read_ivecs},
    {".fbin", NULL, kin_read_fbin},
    {".u8bin", NULL, kin_read_u8bin},
    {".i8bin", NULL, kin_read_i8bin},
};

static const format *format_by_name(const char *path) {
    for (size_t i = 0; i < KIN_COUNT(FORMATS); i++)
        if (kin_has_extension(path, FORMATS[i].extension))
            return &FORMATS[i];
    return NULL;
}

static kin_format_reader *choose_reader(const kin_reading *reading) {
    for (size_t i = 0; i < KIN_COUNT(FORMATS) && !kin_begins_with_count(reading->path); i++)
        if (FORMATS[i].recognise && FORMATS[i].recognise(&reading->source))
            return FORMATS[i].read;
    const format *named = format_by_name(reading->path);
    return named ? named->read : kin_read_records;
}

static kin_status run_reader(kin_reading *reading, kin_error *error) {
    kin_format_reader *reader = choose_reader(reading);
    const kin_diagnosis misnamed = kin_diagnose_misnamed(reading, reader == kin_read_records);
    const kin_status status = reader(reading, error);
    if (status == KIN_ERROR_INPUT && !reading->sink_failed && *misnamed.text)
        return KIN_REFUSE(error, "%s", misnamed.text);
    return status;
}

static kin_status match_width(kin_table *table, const kin_read_options *options, kin_error *error) {
    const size_t wanted = options->like->dimensions;
    /* numpy.savetxt writes a single vector as one number a line. */
    if (table->dimensions == 1 && table->rows == wanted && table->row_count == wanted && table->values &&
        table->names.count == 0 && table->text_count == 0) {
        table->dimensions = wanted;
        table->rows = table->row_count = 1;
    }
    if (table->dimensions != wanted)
        return KIN_REFUSE(error, "has %zu dimension%s, but the data has %zu", table->dimensions,
                          kin_plural(table->dimensions), wanted);
    return KIN_OK;
}

static kin_status read_table(kin_reading *reading, kin_error *error) {
    const kin_read_options *options = reading->options;
    if (kin_group_size(options->group) > 1 && kin_is_stream(reading->path))
        return KIN_REFUSE(error, "%s: several processes cannot share a pipe; give a file", reading->path);
    KIN_TRY(kin_reading_begin(reading, error));
    if (reading->source.size == 0)
        return KIN_REFUSE(error, "is empty");
    KIN_TRY(run_reader(reading, error));
    if (reading->counting)
        return KIN_OK;
    kin_table *table = reading->table;
    if (*reading->layout_note)
        KIN_TRY(kin_table_note(table, error, "%s", reading->layout_note));
    if (reading->repeated_headers > 0)
        KIN_TRY(kin_table_note(table, error, "skipped %zu repeated header%s", reading->repeated_headers,
                               kin_plural(reading->repeated_headers)));
    if (options->like)
        return match_width(table, options, error);
    size_t column = 0;
    for (size_t i = 0; i < options->keep_text.count; i++)
        KIN_TRY(kin_table_find_text(table, options->keep_text.items[i], &column, error));
    if (options->id_column && !options->ids_may_follow)
        return kin_table_find_text(table, options->id_column, &table->id_column, error);
    table->id_column = kin_table_usual_ids(table);
    return KIN_OK;
}

kin_status kin_table_read(const char *path, const kin_read_options *options, kin_table *table, kin_error *error) {
    static const kin_read_options DEFAULTS = {0};
    *table = (kin_table){.id_column = KIN_NO_COLUMN};
    options = options ? options : &DEFAULTS;
    kin_reading reading = {.path = path, .options = options, .table = table};
    KIN_TRY(kin_reading_end(&reading, read_table(&reading, error), error));
    if (!reading.counting)
        return KIN_OK;
    reading = (kin_reading){.path = path, .options = options, .table = table, .counted = table->rows};
    kin_table_free(table);
    return kin_reading_end(&reading, read_table(&reading, error), error);
}
