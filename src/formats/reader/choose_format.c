/* Tells which format a file has and hands it to that format's reader. */
#include <string.h>
#include <strings.h>

#include "formats/bytes/input_file.h"
#include "formats/matrices/npy.h"

enum { LONGEST_MAGIC = 64 };

typedef struct {
    const char *extension;
    bool (*recognise)(const kin_source *source); /* NULL if only the name can tell */
    kin_format_reader *read;
} format;

static bool is_zip(const kin_source *source) {
    return kin_source_starts_with(source, "PK\x03\x04") || kin_source_starts_with(source, "PK\x05\x06");
}

/* A 64-bit length below 4 GiB, then JSON. */
static bool is_safetensors(const kin_source *source) {
    return source->size > 8 && memcmp(source->bytes + 4, "\0\0\0\0{", 5) == 0;
}

/* Anything else is text, which kin_records_open tells apart once it is decoded. */
static const format FORMATS[] = {
    {".npy", kin_is_npy, kin_read_npy},
    {".npz", is_zip, kin_read_npz},
    {".safetensors", is_safetensors, kin_read_safetensors},
    {".fvecs", NULL, kin_read_fvecs},
    {".bvecs", NULL, kin_read_bvecs},
    {".ivecs", NULL, kin_read_ivecs},
    {".fbin", NULL, kin_read_fbin},
    {".u8bin", NULL, kin_read_u8bin},
    {".i8bin", NULL, kin_read_i8bin},
};

static bool ends_with(const char *path, size_t length, const char *ending) {
    const size_t size = strlen(ending);
    return length >= size && strncasecmp(path + length - size, ending, size) == 0;
}

static bool is_named_gzip(const char *path) {
    return ends_with(path, strlen(path), ".gz");
}

bool kin_has_extension(const char *path, const char *extension) {
    return ends_with(path, strlen(path) - (is_named_gzip(path) ? strlen(".gz") : 0), extension);
}

static const format *format_by_name(const char *path) {
    for (size_t i = 0; i < KIN_COUNT(FORMATS); i++)
        if (kin_has_extension(path, FORMATS[i].extension))
            return &FORMATS[i];
    return NULL;
}

/* Such a file begins with a count, which can spell another format's magic: 640 dimensions look like a pickle. */
static bool begins_with_count(const char *path) {
    const format *named = format_by_name(path);
    return named && !named->recognise;
}

kin_status kin_reading_begin(kin_reading *reading, kin_error *error) {
    const bool unmarked = begins_with_count(reading->path);
    KIN_TRY(kin_source_open(reading->path, &reading->source, error));
    if (!unmarked || is_named_gzip(reading->path))
        KIN_TRY(kin_source_gunzip(&reading->source, error));
    KIN_TRY(kin_source_peek(&reading->source, LONGEST_MAGIC, error));
    return unmarked || is_safetensors(&reading->source) ? KIN_OK : kin_refuse_foreign(reading, error);
}

kin_status kin_reading_end(kin_reading *reading, kin_status status, kin_error *error) {
    const bool opened = reading->source.ended || reading->source.pull;
    if (status == KIN_OK && reading->table && kin_source_is_legacy(&reading->source))
        status = kin_table_note(reading->table, error, "text read as Windows-1252");
    if (status != KIN_OK && opened && !reading->sink_failed)
        kin_error_prefix(error, "%s", strcmp(reading->path, "-") == 0 ? "standard input" : reading->path);
    kin_source_close(&reading->source);
    return status;
}

static kin_format_reader *choose_reader(const kin_reading *reading) {
    for (size_t i = 0; i < KIN_COUNT(FORMATS) && !begins_with_count(reading->path); i++)
        if (FORMATS[i].recognise && FORMATS[i].recognise(&reading->source))
            return FORMATS[i].read;
    const format *named = format_by_name(reading->path);
    return named ? named->read : kin_read_records;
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
    KIN_TRY(choose_reader(reading)(reading, error));
    if (reading->counting)
        return KIN_OK;
    kin_table *table = reading->table;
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
    kin_reading reading = {.path = path, .options = options ? options : &DEFAULTS, .table = table};
    KIN_TRY(kin_reading_end(&reading, read_table(&reading, error), error));
    if (!reading.counting)
        return KIN_OK;
    reading = (kin_reading){.path = path, .options = reading.options, .table = table, .counted = table->rows};
    kin_table_free(table);
    return kin_reading_end(&reading, read_table(&reading, error), error);
}
