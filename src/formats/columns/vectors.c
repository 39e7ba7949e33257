/* A column of whole vectors is the data, and any numbers beside it only describe the row. So those numbers must not
 * take its place when it cannot be read, and a short list such as a bounding box must not take theirs. */
#include "formats/columns/columns.h"
#include "formats/values/name_hints.h"

/* A list shorter than this may be something other than an embedding, and the shortest ones usually are. */
enum { SHORTEST_EMBEDDING = 16, LONGEST_BOX = 4 };

static bool is_named_as_vectors(const kin_columns *chosen, size_t column) {
    return kin_name_suggests_vectors(kin_sheet_name(chosen->sheet, column));
}

static bool is_candidate(const kin_columns *chosen, size_t column) {
    return chosen->columns[column].role == KIN_UNDECIDED && chosen->columns[column].kind == KIN_CELL_VECTOR &&
           (kin_profile_usual_length(&chosen->survey->columns[column]) > 0 || is_named_as_vectors(chosen, column));
}

/* A column named "vector" may also hold "mosquito" and "tick". */
static bool holds_plain_words(const kin_profile *profile) {
    enum { LONGEST_PLAIN_WORD = 32 };
    const size_t count = kin_value_set_count(&profile->values);
    for (size_t i = 0; i < count; i++) {
        const char *value = kin_value_set_at(&profile->values, i);
        if (strlen(value) > LONGEST_PLAIN_WORD || strpbrk(value, "[{<:"))
            return false;
    }
    return !profile->has_long_text && (count < KIN_MANY_WORDS || 2 * count <= profile->values.repeats);
}

/* The columns that would be the features if there were no vectors. */
typedef struct {
    size_t columns;
    size_t
        measures; /* those with fractions; whole numbers beside vectors are mostly years, pages or counts of tokens */
} numeric_columns;

static numeric_columns count_numeric(const kin_columns *chosen) {
    numeric_columns numeric = {0};
    for (size_t column = 0; column < chosen->count; column++) {
        if (chosen->columns[column].role == KIN_UNDECIDED && kin_columns_judge(chosen, column) == KIN_NUMBERS) {
            numeric.columns++;
            numeric.measures += chosen->survey->columns[column].has_fractions;
        }
    }
    return numeric;
}

/* Why this column looks like vectors that cannot be used, or NULL. Weaker signs count if the table has no measures. */
static const char *fault_of(const kin_columns *chosen, size_t column, bool has_measures) {
    const kin_profile *profile = &chosen->survey->columns[column];
    const kin_column *about = &chosen->columns[column];
    const char *name = kin_sheet_name(chosen->sheet, column);
    if (about->role != KIN_UNDECIDED || is_candidate(chosen, column))
        return NULL;
    if (2 * profile->unreadable_vectors > kin_profile_filled(profile))
        return "holds vectors in a form that cannot be read, such as sparse ones without their width";
    if (about->kind == KIN_CELL_VECTOR && profile->has_vector_fractions &&
        (!has_measures || kin_name_ends_in(name, "values")))
        return "holds vectors of different lengths";
    const bool may_be_named_so = kin_name_ends_in(name, "values features");
    if (may_be_named_so && kin_value_set_count(&profile->values) == 1 &&
        strcmp(kin_value_set_at(&profile->values, 0), "[]") == 0)
        return "holds only empty vectors";
    if (!is_named_as_vectors(chosen, column) && !(may_be_named_so && !has_measures && about->kind == KIN_CELL_GAP))
        return NULL;
    if (about->kind == KIN_CELL_GAP)
        return "has no vector in any row";
    if (about->kind == KIN_CELL_NUMBER) /* JSON such as {"vector": {"17": 0.5}} has other keys in each record */
        return strchr(name, '.') && 4 * kin_survey_records_with(chosen->survey, column) < 3 * chosen->survey->rows
                   ? "is part of a sparse vector"
                   : NULL;
    return holds_plain_words(profile) ? NULL : "does not hold vectors in a form that can be read";
}

static kin_status refuse_unusable(const kin_columns *chosen, kin_error *error) {
    const bool has_measures = count_numeric(chosen).measures > 0;
    for (size_t column = 0; column < chosen->count; column++) {
        const char *fault = fault_of(chosen, column, has_measures);
        const kin_excerpt name = kin_excerpt_of(kin_sheet_name(chosen->sheet, column), SIZE_MAX);
        if (fault)
            return KIN_REFUSE(error,
                              "the column '%s' %s; save each vector there as a list of numbers, or search other "
                              "columns with --ignore '%s' or --columns",
                              name.text, fault, name.text);
    }
    return KIN_OK;
}

static kin_status refuse_if_numbers_compete(const kin_columns *chosen, size_t vectors, kin_error *error) {
    const numeric_columns numeric = count_numeric(chosen);
    const kin_profile *profile = &chosen->survey->columns[vectors];
    const char *name = kin_sheet_name(chosen->sheet, vectors);
    const size_t length = profile->vector_length;
    const bool doubtful_if_short =
        !profile->has_vector_fractions || numeric.measures > 1 || kin_name_suggests_geometry(name);
    const bool in_doubt = length <= numeric.columns || (length <= LONGEST_BOX && numeric.columns > 1) ||
                          (length < SHORTEST_EMBEDDING && doubtful_if_short) || kin_name_suggests_ids(name);
    if (numeric.columns == 0 || !in_doubt)
        return KIN_OK;
    return KIN_REFUSE(error,
                      "the features could be the vectors in '%s' or the %zu numeric column%s; --array '%s' takes the "
                      "vectors, and --ignore '%s' the numbers",
                      KIN_SHOW(name), numeric.columns, kin_plural(numeric.columns), KIN_SHOW(name), KIN_SHOW(name));
}

/* Among several columns of vectors, one stands out if it alone is named so and the others are short lists. */
static bool stands_out(const kin_columns *chosen, size_t vectors) {
    for (size_t column = 0; column < chosen->count; column++)
        if (column != vectors && is_candidate(chosen, column) &&
            (is_named_as_vectors(chosen, column) ||
             chosen->survey->columns[column].vector_length >= SHORTEST_EMBEDDING))
            return false;
    return true;
}

/* Whether these are surely the vectors, so that others which cannot be read do not matter. Pinecone calls its dense
 * vectors "values", and may have sparse ones beside them. */
static bool outweighs_unusable(const kin_columns *chosen, size_t vectors) {
    return chosen->survey->columns[vectors].vector_length >= SHORTEST_EMBEDDING ||
           strcmp(kin_sheet_name(chosen->sheet, vectors), "values") == 0;
}

kin_status kin_columns_take_vectors(kin_columns *chosen, kin_error *error) {
    kin_list candidates = {0};
    size_t last = KIN_NO_COLUMN, named = KIN_NO_COLUMN;
    for (size_t column = 0; column < chosen->count; column++) {
        if (!is_candidate(chosen, column))
            continue;
        kin_list_add(&candidates, "'%s'", KIN_SHOW(kin_sheet_name(chosen->sheet, column)));
        last = column;
        named = is_named_as_vectors(chosen, column) ? column : named;
    }
    if (named != KIN_NO_COLUMN && stands_out(chosen, named))
        return kin_columns_add_vectors(chosen, named, error);
    if (candidates.count > 1)
        return KIN_REFUSE(error, "several columns hold vectors: %s; pick one with --array NAME", candidates.text);
    if (candidates.count == 0 || !outweighs_unusable(chosen, last))
        KIN_TRY(refuse_unusable(chosen, error));
    if (candidates.count == 0)
        return KIN_OK;
    KIN_TRY(refuse_if_numbers_compete(chosen, last, error));
    return kin_columns_add_vectors(chosen, last, error);
}
