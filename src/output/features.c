#include "output/features.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "search/query.h"

enum { MOST_READABLE_FEATURES = 63, SAMPLED_ROWS = 100, FEWEST_SPACES_IN_PROSE = 2 };
static const char category_joint[] = " = ";

bool is_id_column(const kin_data *data, size_t column) {
    return column == data->table.id_column;
}

/* Whether the column's first cells have three words or more on average. Chinese has no spaces, so a byte outside ASCII
 * counts as a third of one. */
static bool is_prose(const kin_data *data, size_t column) {
    const size_t rows = kin_min(kin_data_rows(data), SAMPLED_ROWS);
    size_t spaces = 0, other_bytes = 0;
    for (size_t row = 0; row < rows; row++) {
        for (const char *at = kin_data_text(data, column, row); *at; at++) {
            spaces += *at == ' ';
            other_bytes += (unsigned char)*at >= 0x80;
        }
    }
    return spaces + other_bytes / 3 >= FEWEST_SPACES_IN_PROSE * rows;
}

/* Features without names say less than any text does. Many features beside prose are taken for its embedding, even if
 * they have names such as "e0". */
static bool text_says_more(const kin_data *data, size_t feature_count) {
    for (size_t column = 0; kin_data_text_name(data, column); column++)
        if (!is_id_column(data, column) &&
            (!kin_data_name(data, 0) || (feature_count > MOST_READABLE_FEATURES && is_prose(data, column))))
            return true;
    return false;
}

/* Missing cells are left out, and the mean of none is NaN. */
static double mean_of_examples(const kin_query *query, size_t dimension) {
    const size_t dimensions = kin_data_dimensions(query->data);
    double sum = 0, count = 0;
    for (size_t i = 0; i < query->examples.count; i++) {
        const float value = query->examples.values[i * dimensions + dimension];
        sum += isnan(value) ? 0 : value;
        count += !isnan(value);
    }
    return count > 0 ? sum / count : NAN;
}

/* A category's dimension is named "COLUMN = VALUE". */
static size_t find_text_column(const kin_data *data, size_t dimension) {
    const char *name = kin_data_name(data, dimension);
    for (size_t column = 0; kin_data_text_name(data, column); column++) {
        const size_t length = strlen(kin_data_text_name(data, column));
        if (strncmp(name, kin_data_text_name(data, column), length) == 0 &&
            strncmp(name + length, category_joint, strlen(category_joint)) == 0)
            return column;
    }
    return KIN_NO_COLUMN;
}

bool is_among_features(const feature_list *features, size_t count, size_t text_column) {
    for (size_t i = 0; i < kin_min(count, features->count); i++)
        if (features->items[i].text_column == text_column)
            return true;
    return false;
}

static int most_telling_first(const void *left, const void *right) {
    const feature *a = left, *b = right;
    if (a->distance != b->distance)
        return a->distance > b->distance ? -1 : 1;
    return (a->first > b->first) - (a->first < b->first);
}

kin_status list_features(const kin_query *query, feature_list *features, kin_error *error) {
    const kin_data *data = query->data;
    const size_t dimensions = kin_data_dimensions(data);
    const uint32_t *category_of = data->table.category_of;
    *features = (feature_list){.items = kin_allocate(dimensions, sizeof(feature)),
                               .example_means = kin_allocate(dimensions, sizeof(double)),
                               .data_means = kin_allocate(dimensions, sizeof(double))};
    if (!features->items || !features->example_means || !features->data_means)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < dimensions; i++) {
        const bool is_category = category_of && category_of[i];
        if (i == 0 || !is_category || category_of[i] != category_of[i - 1])
            features->items[features->count++] =
                (feature){.first = i, .text_column = is_category ? find_text_column(data, i) : KIN_NO_COLUMN};
        feature *column = &features->items[features->count - 1];
        column->count++;
        features->example_means[i] = mean_of_examples(query, i);
        features->data_means[i] = kin_data_mean(data, i);
        /* A rare category has a tiny deviation, by which one example would put it first. All get that of a coin. */
        const double deviation = is_category ? 0.5 : kin_data_std(data, i);
        const double difference = fabs(features->example_means[i] - features->data_means[i]);
        if (deviation > 0)
            column->distance = fmax(column->distance, difference / deviation);
    }
    qsort(features->items, features->count, sizeof(feature), most_telling_first);
    if (text_says_more(data, features->count))
        features->count = 0;
    return KIN_OK;
}

void feature_list_free(feature_list *features) {
    free(features->items);
    free(features->example_means);
    free(features->data_means);
}

phrase feature_name(const kin_data *data, const feature *column) {
    if (column->text_column != KIN_NO_COLUMN)
        return format_phrase("%s", kin_data_text_name(data, column->text_column));
    phrase name = dimension_phrase(data, column->first);
    char *joint = strstr(name.text, category_joint);
    if (joint && kin_data_is_category(data, column->first))
        *joint = '\0';
    return name;
}

static const char *category_value(const kin_data *data, size_t dimension) {
    const char *name = kin_data_name(data, dimension), *joint = strstr(name, category_joint);
    return joint ? joint + strlen(category_joint) : name;
}

phrase feature_value(const kin_data *data, const feature *column, size_t row, const float *vector) {
    if (isnan(vector[column->first]))
        return (phrase){""};
    if (!kin_data_is_category(data, column->first))
        return number_phrase(vector[column->first]);
    if (column->text_column != KIN_NO_COLUMN)
        return format_phrase("%s", kin_data_text(data, column->text_column, row));
    for (size_t i = column->first; i < column->first + column->count; i++)
        if (vector[i] > 0)
            return format_phrase("%s", category_value(data, i));
    return (phrase){"(other)"};
}

phrase feature_summary(const kin_data *data, const feature *column, const double *means) {
    const double mean = means[column->first];
    if (isnan(mean))
        return (phrase){""};
    if (!kin_data_is_category(data, column->first))
        return format_phrase(fabs(mean) >= 1e3 && fabs(mean) < 1e15 ? "%.0f" : "%.4g", mean);
    size_t commonest = column->first;
    for (size_t i = column->first; i < column->first + column->count; i++)
        commonest = means[i] > means[commonest] ? i : commonest;
    return format_phrase("%.400s %.0f%%", category_value(data, commonest), 100 * means[commonest]);
}
