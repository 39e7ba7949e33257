#include "formats/json/orientation.h"

#include <string.h>

#include "base/memory.h"
#include "formats/json/vectors.h"

typedef enum { UNDECIDED, ROWS, COLUMNS } orientation;

static bool is_list_of_plain_values(const kin_json_node *node) {
    if (node->type == KIN_JSON_ARRAY && node->size == node->children + 1)
        return kin_json_first_filled(node) && kin_json_first_filled(node)->type != KIN_JSON_NUMBERS;
    return node->type == KIN_JSON_NUMBERS;
}

static bool holds_alike_objects(const kin_json *json, const kin_json_node *object, const kin_json_node *first) {
    size_t alike = 0;
    KIN_JSON_FOR_EACH(member, object) {
        if (member->type != KIN_JSON_OBJECT && member->type != KIN_JSON_NULL)
            return false;
        alike += member->children > 0 && first->children > 0 && kin_json_same_key(json, member + 1, first + 1);
    }
    return alike > 1 && 2 * alike >= object->children;
}

bool kin_json_is_keyed_table(const kin_json *json, const kin_json_node *object) {
    const kin_json_node *first = kin_json_first_filled(object);
    if (object->type != KIN_JSON_OBJECT || object->children < 2 || !first)
        return false;
    if (kin_json_same_key(json, object + 1, object + 1 + object[1].size)) /* a record with a key twice */
        return false;
    if (first->type == KIN_JSON_OBJECT)
        return holds_alike_objects(json, object, first);
    size_t named_vectors = 0;
    KIN_JSON_FOR_EACH(member, object) {
        if (member->type != KIN_JSON_NULL && !is_list_of_plain_values(member) && !kin_json_is_vector(json, member))
            return false;
        named_vectors += kin_json_key_names_vector(json, member);
    }
    /* Keys such as "title_embedding" belong to one record, but a large vocabulary has the word "vector" too. */
    return named_vectors * 50 < object->children;
}

static orientation by_options(const kin_json *json, const kin_json_node *table, kin_reading *reading) {
    const char *array = kin_reading_array(reading);
    if (array && (strcmp(array, "rows") == 0 || strcmp(array, "columns") == 0)) {
        kin_reading_use_array(reading);
        return reading->options->like ? UNDECIDED : strcmp(array, "rows") == 0 ? ROWS : COLUMNS;
    }
    const kin_read_options *options = reading->options;
    const kin_words *const lists[] = {&options->columns, &options->ignore, &options->keep_text};
    for (size_t i = 0; i < KIN_COUNT(lists); i++)
        if (lists[i]->count > 0 && kin_json_member(json, table, lists[i]->items[0]))
            return COLUMNS;
    return UNDECIDED;
}

/* Examples must be as wide as the data. */
static orientation by_data(const kin_json *json, const kin_json_node *table, size_t length, const kin_table *data) {
    if (data->names.count > 0)
        return kin_json_member(json, table, data->names.items[0]) ? COLUMNS : ROWS;
    return length != data->dimensions && table->children == data->dimensions ? COLUMNS : ROWS;
}

/* The values of a column have one type, and those of a row need not. */
static orientation by_types_in_objects(const kin_json *json, const kin_json_node *table) {
    size_t mixed = 0;
    unsigned types_of_all = 0;
    KIN_JSON_FOR_EACH(member, table) {
        unsigned types = 0;
        KIN_JSON_FOR_EACH(value, member) {
            types |= value->type == KIN_JSON_NULL ? 0 : 1U << value->type;
        }
        mixed += __builtin_popcount(types) > 1;
        types_of_all |= types;
    }
    const kin_json_node *first = kin_json_first_filled(table);
    if (2 * mixed > table->children || first->children == 1 || kin_json_key_names_vector(json, first + 1))
        return ROWS;
    return __builtin_popcount(types_of_all) > 1 || kin_json_key_names_vector(json, first) ? COLUMNS : UNDECIDED;
}

static orientation by_types_in_lists(const kin_json *json, const kin_json_node *table, size_t length) {
    static const char *const COLUMN_NAMES[] = {"id", "ids", "label", "labels", "class", "target", NULL};
    size_t words = 0, fractions = 0, column_names = 0;
    KIN_JSON_FOR_EACH(member, table) {
        if (member->type == KIN_JSON_STRING)
            return ROWS;
        words += member->type == KIN_JSON_ARRAY && !kin_json_is_vector(json, member);
        fractions += memchr(json->text + member->start, '.', member->end - member->start) != NULL;
        column_names += kin_json_key_is_among(json, member, COLUMN_NAMES);
    }
    if (words > 0)
        return COLUMNS;
    const bool some_are_whole = fractions > 0 && fractions < table->children;
    return table->children < length && (column_names > 0 || some_are_whole) ? COLUMNS : UNDECIDED;
}

static bool is_usual_embedding_width(size_t count) {
    return count == 300 || (count >= 256 && count % 128 == 0);
}

/* A table has more rows than columns, but a set of embeddings may have fewer rows than dimensions. */
static orientation by_sizes(const kin_json *json, const kin_json_node *table, size_t length) {
    enum { MOST_PLAIN_COLUMNS = 32 };
    const kin_json_node *first = kin_json_first_filled(table);
    const size_t keys = table->children;
    if (first->type != KIN_JSON_OBJECT)
        return keys > length || is_usual_embedding_width(length) ? ROWS : UNDECIDED;
    /* pandas numbers the rows by default, and the columns of a frame that was made from a matrix. */
    const bool numbered_keys = kin_json_key_is_digits(json, first),
               numbered_inside = kin_json_key_is_digits(json, first + 1);
    const bool keys_are_more = keys > length;
    const size_t more = kin_max(keys, length), fewer = kin_min(keys, length);
    const bool more_are_numbered = keys_are_more ? numbered_keys : numbered_inside;
    const bool fewer_are_numbered = keys_are_more ? numbered_inside : numbered_keys;
    if (more == fewer || (more_are_numbered && is_usual_embedding_width(more)) ||
        (fewer_are_numbered && !more_are_numbered))
        return UNDECIDED;
    if ((more_are_numbered && !fewer_are_numbered) || (more >= 2 * fewer && fewer <= MOST_PLAIN_COLUMNS))
        return keys_are_more ? ROWS : COLUMNS;
    return UNDECIDED;
}

static kin_status check_columns_agree(const kin_json *json, const kin_json_node *table, size_t length,
                                      kin_error *error) {
    const kin_json_node *first = kin_json_first_filled(table);
    KIN_JSON_FOR_EACH(column, table) {
        bool agrees = kin_json_length(json, column) == length;
        const kin_json_node *expected = first + 1;
        const kin_json_node *end = column->type == KIN_JSON_OBJECT ? column + column->size : column;
        for (const kin_json_node *cell = column + 1; agrees && cell < end; cell += cell->size) {
            agrees = kin_json_same_key(json, cell, expected);
            expected += expected->size;
        }
        if (!agrees && column->type != KIN_JSON_NULL)
            return KIN_REFUSE(error,
                              "the column '%s' does not have the same %zu rows as '%s'; if each key is a row, "
                              "pass --array rows",
                              kin_excerpt_of(json->text + column->key, column->key_length).text, length,
                              kin_excerpt_of(json->text + first->key, first->key_length).text);
    }
    return KIN_OK;
}

kin_status kin_json_orient(const kin_json *json, const kin_json_node *table, kin_reading *reading, bool *keys_are_rows,
                           kin_error *error) {
    const kin_json_node *first = kin_json_first_filled(table);
    const size_t length = kin_json_length(json, first), keys = table->children;
    orientation found = by_options(json, table, reading);
    if (found == UNDECIDED)
        found =
            first->type == KIN_JSON_OBJECT ? by_types_in_objects(json, table) : by_types_in_lists(json, table, length);
    if (found == UNDECIDED && reading->options->like)
        found = by_data(json, table, length, reading->options->like);
    if (found == UNDECIDED && table->key > 0 && kin_json_key_names_vector(json, table))
        found = ROWS;
    if (found == UNDECIDED)
        found = by_sizes(json, table, length);
    if (found == UNDECIDED)
        return KIN_REFUSE(error,
                          "the %zu keys, from '%s' on, could be the ids of vectors with %zu values or the names of "
                          "columns with %zu rows; pass --array rows or --array columns",
                          keys, kin_excerpt_of(json->text + first->key, first->key_length).text, length, length);
    *keys_are_rows = found == ROWS;
    return found == COLUMNS ? check_columns_agree(json, table, length, error) : KIN_OK;
}
