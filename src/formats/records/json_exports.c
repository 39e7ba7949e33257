#include "formats/records/json_exports.h"

#include <stdlib.h>

#include "base/memory.h"

/* Output that is known by a column and by how another column's name begins. */
typedef struct {
    const char *id, *other;
    const char *kind;
    bool only_in_list; /* a plain record could have these names by chance */
} service;

static const service SERVICES[] = {{"custom_id", "response.status_code", "the output of a batch job", false},
                                   {"custom_id", "error.", "the output of a batch job", false},
                                   {"recordId", "modelInput", "the output of a batch job", false},
                                   {"id", "payload.", "a vector database's answer", true},
                                   {"id", "sparseValues", "a vector database's answer", false},
                                   {"id", "values", "a vector database's answer", true},
                                   {"_id", "_score", "a search engine's answer", true}};

static const char *const IDS[] = {"_id", "_id.$oid"};
/* These could be features in a table of numbers, so they are ids only beside vectors or in a document of lists. */
static const char *const IDS_BESIDE_VECTORS[] = {"ids",  "custom_id",    "recordId",       "key",
                                                 "keys", "datapoint_id", "instance.id",    "uuid",
                                                 "pk",   "row.id",       "_additional.id", "column1"};

void kin_json_export_free(kin_json_export *about) {
    kin_words_free(&about->text_fields);
    kin_words_free(&about->key_fields);
}

static kin_status add_name(kin_words *names, const kin_json *json, const kin_json_node *name, kin_error *error) {
    if (!name || name->type != KIN_JSON_STRING)
        return KIN_OK;
    kin_json_path decoded = {.length = 0};
    KIN_TRY(kin_json_path_add(&decoded, json->text + name->start + 1, name->end - name->start - 2, error));
    return kin_words_add(names, decoded.text, decoded.length, error);
}

static bool is_text_type(const kin_json *json, const kin_json_node *type) {
    static const char *const TYPES[] = {"\"string\"", "\"any\"", "\"date\"", "\"datetime\""};
    for (size_t i = 0; type && i < KIN_COUNT(TYPES); i++)
        if (strncmp(json->text + type->start, TYPES[i], strlen(TYPES[i])) == 0)
            return true;
    return false;
}

kin_status kin_json_export_read_schema(kin_json_export *about, const kin_json *json, const kin_json_node *schema,
                                       kin_error *error) {
    const kin_json_node *fields = kin_json_member(json, schema, "fields");
    const kin_json_node *keys = kin_json_member(json, schema, "primaryKey");
    KIN_JSON_FOR_EACH(field, fields) {
        if (is_text_type(json, kin_json_member(json, field, "type")))
            KIN_TRY(add_name(&about->text_fields, json, kin_json_member(json, field, "name"), error));
    }
    for (size_t i = 0; keys && i < keys->size; i++) /* one name, or a list of them */
        KIN_TRY(add_name(&about->key_fields, json, keys + i, error));
    return KIN_OK;
}

static const char *sampled(const kin_records *records, size_t record, size_t column) {
    return kin_cells_at(&records->sample[record].cells, column);
}

static bool holds_vectors(const kin_records *records, size_t column) {
    enum { CELLS_JUDGED = 4 };
    for (size_t i = 0, judged = 0; i < records->sample_count && judged < CELLS_JUDGED; i++) {
        const char *text = sampled(records, i, column);
        if (*text && kin_vector_length(text) > 0)
            return true;
        judged += *text != '\0';
    }
    return false;
}

static bool any_column_holds_vectors(const kin_records *records) {
    for (size_t column = 0; column < records->names.list.count; column++)
        if (holds_vectors(records, column))
            return true;
    return false;
}

static bool holds_distinct_values(const kin_records *records, size_t column) {
    for (size_t i = 0; i < records->sample_count; i++)
        for (size_t j = 0; j < i; j++)
            if (strcmp(sampled(records, i, column), sampled(records, j, column)) == 0)
                return false;
    return !holds_vectors(records, column);
}

static bool counts_rows(const kin_records *records, size_t column) {
    for (size_t i = 0, value = 0; i < records->sample_count; i++)
        if (!kin_parse_size(sampled(records, i, column), &value) || value != i)
            return false;
    return true;
}

/* pandas gives the type "string" to a column of lists too. */
static void declare_text(kin_records *records, const kin_words *names) {
    for (size_t i = 0; i < names->count; i++) {
        const size_t column = kin_names_find_exact(&records->names, names->items[i]);
        if (column != KIN_NO_COLUMN && !holds_vectors(records, column))
            records->declared_text[column] = true;
    }
}

static const service *find_service(const kin_json_export *about, const kin_records *records) {
    const kin_words *names = &records->names.list;
    for (const service *known = SERVICES; known < SERVICES + KIN_COUNT(SERVICES); known++) {
        if ((known->only_in_list && !about->has_lists) ||
            kin_names_find_exact(&records->names, known->id) == KIN_NO_COLUMN)
            continue;
        for (size_t i = 0; i < names->count; i++)
            if (strncmp(names->items[i], known->other, strlen(known->other)) == 0)
                return known;
    }
    return NULL;
}

static size_t find_distinct(const kin_records *records, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const size_t column = kin_names_find_exact(&records->names, names[i]);
        if (column != KIN_NO_COLUMN && holds_distinct_values(records, column))
            return column;
    }
    return KIN_NO_COLUMN;
}

/* A column named id needs no word from here, except that a batch job's own id yields to the caller's. */
static size_t find_ids(const kin_json_export *about, const kin_records *records, const service *source,
                       bool has_vectors) {
    if (source)
        return kin_names_find_exact(&records->names, source->id);
    if (kin_names_find(&records->names, "id") != KIN_NO_COLUMN)
        return KIN_NO_COLUMN;
    size_t column = about->key_fields.count == 1 ? kin_names_find_exact(&records->names, about->key_fields.items[0])
                                                 : KIN_NO_COLUMN;
    if (column != KIN_NO_COLUMN && !(strcmp(about->key_fields.items[0], "index") == 0 && counts_rows(records, column)))
        return column;
    column = find_distinct(records, IDS, KIN_COUNT(IDS));
    if (column != KIN_NO_COLUMN)
        return column;
    return find_distinct(records, IDS_BESIDE_VECTORS, has_vectors ? KIN_COUNT(IDS_BESIDE_VECTORS) : about->has_lists);
}

kin_status kin_json_export_settle(const kin_json_export *about, kin_records *records, bool for_features,
                                  kin_error *error) {
    if (about->text_fields.count + about->key_fields.count > 0) {
        records->declared_text = kin_allocate_zeros(records->names.list.count, sizeof(bool));
        if (!records->declared_text)
            return KIN_FAIL_MEMORY(error);
        records->declared_count = records->names.list.count;
        declare_text(records, &about->text_fields);
        declare_text(records, &about->key_fields);
    }
    const service *source = find_service(about, records);
    const bool has_vectors = any_column_holds_vectors(records);
    const kin_read_options *options = records->reading->options;
    if (source && !has_vectors && for_features && options->columns.count == 0 && !options->array && !options->like)
        return KIN_REFUSE(error,
                          "looks like %s, but holds no dense vectors that can be read; ask for the vectors in the "
                          "request, or name columns of numbers to search in --columns",
                          source->kind);
    records->id_column = find_ids(about, records, source, has_vectors);
    return KIN_OK;
}
