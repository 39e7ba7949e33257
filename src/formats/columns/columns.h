/* Which columns of a table are features, which are kept as text, and why. docs/tables.md gives the rules to users. */
#ifndef KIN_FORMATS_COLUMNS_H
#define KIN_FORMATS_COLUMNS_H

#include "formats/columns/survey.h"

typedef enum {
    KIN_UNDECIDED,

    /* The features. */
    KIN_NUMBERS,
    KIN_VECTORS,
    KIN_CATEGORIES,

    /* Set aside for what they hold. */
    KIN_WORDS,
    KIN_CODES_AND_NUMBERS,
    KIN_EMPTY,
    KIN_PADDING, /* no column after all, but separators at the ends of the lines */
    KIN_IDS,
    KIN_RUNNING_NUMBER,
    KIN_RARE_KEY,

    /* Set aside whatever the rest of the table shows. */
    KIN_INDEX,    /* the row labels of a data frame */
    KIN_RESERVED, /* named as the ids or the labels */
    KIN_UNWANTED  /* not chosen */
} kin_column_role;

typedef struct {
    kin_column_role role;
    kin_cell_kind kind;   /* of most of its cells */
    bool kept;            /* as text */
    bool suits_category;  /* "--categories auto" would take it */
    size_t dimension;     /* a feature's first */
    kin_value_set values; /* of categories, in the order of their dimensions */
} kin_column;

typedef struct {
    const kin_sheet *sheet;
    const kin_survey *survey;
    const kin_read_options *options;

    kin_column *columns;
    size_t count;
    size_t feature_count; /* in columns */
    size_t dimensions;
    kin_words names;  /* of the dimensions; none for vectors */
    size_t id_column; /* or KIN_NO_COLUMN */
    bool holds_vectors;
    bool rests_on_content; /* later rows could still change the choice, or the failure to make one */
    kin_list absent;       /* the data's features that a table of examples does not have */
} kin_columns;

/* Judges from the options and the survey. Call kin_columns_free afterwards, even after a failure. */
kin_status kin_columns_choose(kin_columns *chosen, const kin_sheet *sheet, const kin_survey *survey, kin_error *error);
/* Whether rows that were read under `earlier` are what `later` asks for. */
bool kin_columns_agree(const kin_columns *earlier, const kin_columns *later);
void kin_columns_free(kin_columns *chosen);

static inline bool kin_is_feature(kin_column_role role) {
    return role == KIN_NUMBERS || role == KIN_VECTORS || role == KIN_CATEGORIES;
}

/* Whether the column's later cells could not give it another role. */
static inline bool kin_is_settled(kin_column_role role) {
    return role == KIN_VECTORS || role == KIN_INDEX || role == KIN_RESERVED || role == KIN_UNWANTED;
}

/* ---- features.c: what the steps below have in common ---- */

/* Finds a column that an option names. A table of examples need not have it, and then gives KIN_NO_COLUMN. */
kin_status kin_columns_find(const kin_columns *chosen, const char *name, size_t *column, kin_error *error);
/* Each makes the column a feature, with the next dimensions. A column of categories must have its `values`. */
kin_status kin_columns_add_numbers(kin_columns *chosen, size_t column, kin_error *error);
kin_status kin_columns_add_vectors(kin_columns *chosen, size_t column, kin_error *error);
kin_status kin_columns_add_categories(kin_columns *chosen, size_t column, kin_error *error);

/* What stands between the column and the value in the name of a dimension. */
#define KIN_CATEGORY_MARK " = "

/* ---- contents.c ---- */

/* What a column is for if no option says so: KIN_NUMBERS, or a reason to set it aside. */
kin_column_role kin_columns_judge(const kin_columns *chosen, size_t column);
/* Whether the column is named as ids are, and no value has been seen twice. */
bool kin_columns_holds_ids(const kin_columns *chosen, size_t column);
/* Whether a numeric feature is worth a warning, as whole numbers are that recur under a name such as "store_id". */
bool kin_columns_may_be_ids(const kin_columns *chosen, size_t column);

/* ---- vectors.c ---- */

/* Takes the column of vectors, if there is one. Refuses a table whose vectors are in doubt or cannot be read. */
kin_status kin_columns_take_vectors(kin_columns *chosen, kin_error *error);

/* ---- categories.c ---- */

/* Whether this item of the option "categories" is the word "auto", and whether any item is. */
bool kin_columns_means_auto(const kin_columns *chosen, const char *item);
bool kin_columns_asks_for_auto(const kin_columns *chosen);
/* Adds the categories that the options ask for, or all that suit if there is no other feature. */
kin_status kin_columns_take_categories(kin_columns *chosen, kin_error *error);

/* ---- examples.c ---- */

/* Both take the features of `options->like`, or none if the columns cannot be matched in that way. */
kin_status kin_columns_take_like_by_names(kin_columns *chosen, kin_error *error);
kin_status kin_columns_take_like_by_places(kin_columns *chosen, kin_error *error);

/* ---- summary.c ---- */

/* Says in the table's summary what was used and what was set aside. */
kin_status kin_columns_describe(const kin_columns *chosen, kin_table *table, kin_error *error);

#endif
