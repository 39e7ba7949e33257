/* Telling the name of a column from a value in it, and what the name says of the column. */
#include <ctype.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/annotations/annotations.h"
#include "formats/records/header.h"
#include "formats/values/name_hints.h"

bool kin_names_ids(const char *name) {
    return kin_name_suggests_ids(name) || strcasecmp(name, "key") == 0;
}

bool kin_names_index(const char *name) {
    static const char *const NAMES[] = {"column1", "Unnamed: 0", "index", "idx",       "level_0",
                                        "row",     "#",          "...1",  "row.names", "__index_level_0__"};
    return kin_is_one_of(name, NAMES, KIN_COUNT(NAMES));
}

bool kin_names_column(const char *cell, const kin_table *data) {
    static const char *const NAMES[] = {"species", "diagnosis", "outcome", "group", "topic", "intent", "y_true"};
    /* "blood type" and "cluster_3" may well be values. */
    const bool is_identifier = !strpbrk(cell, " 0123456789");
    size_t column = 0;
    return kin_is_usual_name(cell) || kin_is_one_of(cell, NAMES, KIN_COUNT(NAMES)) ||
           (is_identifier &&
            (kin_names_ids(cell) || kin_name_ends_in(cell, "label labels class target category type name cluster"))) ||
           kin_table_find_text(data, cell, &column, NULL) == KIN_OK;
}

/* Whether two cells belong to one series, as "class 7" and "class 12" do, or "C" and "D". A column without a name of
 * its own is called 0 by pandas, x by R and y by people, so those are in no series. */
static bool are_in_one_series(const char *top, const char *other) {
    static const char *const DEFAULT_NAMES[] = {"0", "x", "y"};
    if (kin_is_one_of(top, DEFAULT_NAMES, KIN_COUNT(DEFAULT_NAMES)))
        return false;
    if (kin_is_number(top) && kin_is_number(other))
        return true;
    if (strlen(top) == 1 && strlen(other) == 1 && isalpha((unsigned char)*top) && isalpha((unsigned char)*other))
        return true;
    const size_t stem = strcspn(top, "0123456789");
    return top[stem] && strncmp(top, other, stem) == 0 && isdigit((unsigned char)other[stem]);
}

kin_status kin_compare_top_cell(const kin_cells *cells, size_t top, kin_top_cell *verdict, kin_error *error) {
    enum { FEWEST_ROWS = 4, ROWS_FOR_EACH_UNIQUE = 100 };
    const char *text = kin_cells_at(cells, top);
    bool is_in_series = kin_is_missing_word(text);
    *verdict = KIN_TOP_RECURS;
    for (size_t row = top + 1; row < cells->count; row++) {
        if (strcmp(kin_cells_at(cells, row), text) == 0)
            return KIN_OK;
        is_in_series = is_in_series || are_in_one_series(text, kin_cells_at(cells, row));
    }
    *verdict = KIN_TOP_IS_UNIQUE;
    if (is_in_series || cells->count <= top + FEWEST_ROWS)
        return KIN_OK;
    const size_t rows = cells->count - top - 1;
    const kin_text_column below = {.starts = cells->starts + top + 1, .bytes = cells->bytes, .size = cells->size};
    size_t unique = 0;
    KIN_TRY(kin_count_unique_cells(&below, rows, &unique, error));
    if (unique * ROWS_FOR_EACH_UNIQUE <= rows)
        *verdict = KIN_TOP_STANDS_OUT;
    return KIN_OK;
}
