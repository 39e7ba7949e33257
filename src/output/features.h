/* The features by which a person can judge a row, as the columns of the user's table. */
#ifndef KIN_OUTPUT_FEATURES_H
#define KIN_OUTPUT_FEATURES_H

#include "output/phrase.h"

/* A column of numbers is one dimension. A column of categories has a dimension for each of its values. */
typedef struct {
    size_t first, count; /* its dimensions */
    size_t text_column;  /* that holds the same categories as words; KIN_NO_COLUMN if none does */
    double distance;     /* of the examples' mean from the data's, in standard deviations */
} feature;

typedef struct {
    feature *items; /* the most telling first: those in which the examples differ most from all rows */
    size_t count;
    double *example_means, *data_means; /* for each dimension */
} feature_list;

/* The list is empty if the features are an embedding and the rows have text, which then says more. Call
 * feature_list_free afterwards, even after a failure. */
kin_status list_features(const kin_query *query, feature_list *features, kin_error *error);
void feature_list_free(feature_list *features);

phrase feature_name(const kin_data *data, const feature *column);
/* A row's number or category. It is empty for a missing cell. */
phrase feature_value(const kin_data *data, const feature *column, size_t row, const float *vector);
/* The mean of a number, or the commonest category with its share, as in "Biscoe 75%". `means` is one of the list's. */
phrase feature_summary(const kin_data *data, const feature *column, const double *means);

/* Whether one of the first `count` features shows what this column of text holds. */
bool is_among_features(const feature_list *features, size_t count, size_t text_column);
/* Whether this column of text is the one that holds the ids. */
bool is_id_column(const kin_data *data, size_t column);

#endif
