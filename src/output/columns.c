/* Findings as columns: an aligned table for people, and CSV or bare row numbers for programs. */
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "output/escape.h"
#include "output/sentences.h"

enum { MOST_TABLE_COLUMNS = 16, WIDEST_CELL = 48, WIDEST_LAST_CELL = 120 };
enum { FEATURES_IN_A_TABLE = 5, FEATURES_IN_CSV = 30 };
#define HEADER_LINE SIZE_MAX

/* TEXTS and FEATURES stand for any number of the data's columns. The others are ours, and stand for one or none. */
typedef enum { ROW, ID, SCORE, PROBABILITY, ANSWER, SHARES, INCLUSION, TEXTS, FEATURES, END } column_kind;

static const struct {
    const char *heading;
    bool is_number;
} kinds[END] = {
    [ROW] = {"row", true},
    [ID] = {"id", false},
    [SCORE] = {"score", true},
    [PROBABILITY] = {"probability", true},
    [ANSWER] = {"answer", false},
    [SHARES] = {"shares", false},
    [INCLUSION] = {"inclusion_probability", true},
};

/* Programs read the matches' CSV by position, so a new column goes at its end. */
static const column_kind matches_in_csv[] = {ROW, ID, SCORE, TEXTS, SHARES, PROBABILITY, ANSWER, END};
static const column_kind matches_in_a_table[] = {ROW, ID, SCORE, PROBABILITY, ANSWER, TEXTS, SHARES, END};
static const column_kind questions_in_csv[] = {ROW, ANSWER, ID, TEXTS, FEATURES, INCLUSION, END};
static const column_kind questions_in_a_table[] = {ROW, ID, INCLUSION, FEATURES, TEXTS, END};

/* The matches or the questions of one finding, a line each. */
typedef struct {
    const finding *found;
    const column_kind *order;
    const size_t *rows;
    size_t lines;
    bool asks;            /* the lines are questions */
    size_t most_features; /* only questions show features */
} listing;

typedef struct {
    column_kind kind;
    size_t index; /* among the texts or the features */
} column;

static listing list_matches(const finding *found, const column_kind *order) {
    return (listing){.found = found, .order = order, .rows = found->result->rows, .lines = found->result->count};
}

static listing list_questions(const finding *found, const column_kind *order, size_t most_features) {
    return (listing){found, order, found->questions.rows, found->questions.count, true, most_features};
}

static size_t count_columns(const listing *list, column_kind kind) {
    const finding *found = list->found;
    size_t texts = 0;
    switch (kind) {
    case ID:
        return kin_data_id(found->data, 0) != NULL;
    case PROBABILITY:
        return found->result->probabilities != NULL;
    case ANSWER:
        return list->asks || found->marks_answers;
    case SHARES:
        return found->shares != NULL;
    case INCLUSION:
        return found->check != NULL;
    case FEATURES:
        return kin_min(found->questions.features.count, list->most_features);
    case TEXTS:
        while (kin_data_text_name(found->data, texts))
            texts++;
        return texts;
    default:
        return 1;
    }
}

/* The ids and the categories that are shown as features are not shown again among the texts. */
static bool is_shown(const listing *list, column place) {
    return place.kind != TEXTS ||
           !(is_id_column(list->found->data, place.index) ||
             is_among_features(&list->found->questions.features, list->most_features, place.index));
}

static const char *keep(phrase words, phrase *space) {
    *space = words;
    return space->text;
}

static const char *heading_of(const listing *list, column place, phrase *space) {
    const finding *found = list->found;
    if (place.kind == FEATURES)
        return keep(feature_name(found->data, &found->questions.features.items[place.index]), space);
    return place.kind == TEXTS ? kin_data_text_name(found->data, place.index) : kinds[place.kind].heading;
}

/* The text lies in the data or in `space`. */
static const char *cell_of(const listing *list, column place, size_t line, phrase *space) {
    const finding *found = list->found;
    const question_list *questions = &found->questions;
    if (line == HEADER_LINE)
        return heading_of(list, place, space);
    switch (place.kind) {
    case ROW:
        return keep(format_phrase("%zu", list->rows[line]), space);
    case ID:
        return kin_data_id(found->data, list->rows[line]);
    case SCORE:
        return keep(number_phrase(found->result->scores[line]), space);
    case PROBABILITY:
        return keep(format_phrase("%.3f", found->result->probabilities[line]), space);
    case ANSWER:
        return !list->asks && line < found->yes_matches ? "yes" : "";
    case SHARES:
        return keep(shared_phrase(found, line), space);
    case INCLUSION:
        return keep(number_phrase(questions->inclusion_probabilities[line]), space);
    case FEATURES:
        return keep(feature_value(found->data, &questions->features.items[place.index], list->rows[line],
                                  questions->vectors + line * kin_data_dimensions(found->data)),
                    space);
    default:
        return kin_data_text(found->data, place.index, list->rows[line]);
    }
}

/* ---- Aligned tables ---- */

typedef struct {
    size_t count;
    column columns[MOST_TABLE_COLUMNS];
    size_t widths[MOST_TABLE_COLUMNS];
} table_layout;

static const char *table_cell(const listing *list, column place, size_t line, phrase *space) {
    const char *cell = cell_of(list, place, line, space);
    return place.kind == FEATURES && !*cell ? "missing" : cell;
}

/* If there are too many columns, those before the last are the ones left out. */
static table_layout lay_out(const listing *list) {
    table_layout layout = {0};
    for (const column_kind *kind = list->order; *kind != END; kind++) {
        for (size_t i = 0, count = count_columns(list, *kind); i < count; i++) {
            if (is_shown(list, (column){*kind, i})) {
                layout.count = kin_min(layout.count + 1, MOST_TABLE_COLUMNS);
                layout.columns[layout.count - 1] = (column){*kind, i};
            }
        }
    }
    for (size_t i = 0; i < layout.count; i++) {
        const column place = layout.columns[i];
        const size_t widest = i + 1 == layout.count || place.kind == ID ? WIDEST_LAST_CELL : WIDEST_CELL;
        phrase space;
        size_t width = write_printable(NULL, heading_of(list, place, &space), widest);
        for (size_t line = 0; line < list->lines; line++)
            width = kin_max(width, write_printable(NULL, table_cell(list, place, line, &space), widest));
        layout.widths[i] = width;
    }
    return layout;
}

static void write_table_line(FILE *stream, const listing *list, const table_layout *layout, size_t line) {
    size_t spaces = 0; /* are written only before text, so that no line ends in them */
    for (size_t i = 0; i < layout->count; i++) {
        phrase space;
        const char *cell = table_cell(list, layout->columns[i], line, &space);
        const size_t padding = layout->widths[i] - write_printable(NULL, cell, layout->widths[i]);
        const bool is_number = kinds[layout->columns[i].kind].is_number;
        spaces += is_number ? padding : 0;
        if (*cell) {
            fprintf(stream, "%*s", (int)spaces, "");
            write_printable(stream, cell, layout->widths[i]);
            spaces = 0;
        }
        spaces += (is_number ? 0 : padding) + 2;
    }
    fputc('\n', stream);
}

static void write_table(FILE *stream, listing list) {
    const table_layout layout = lay_out(&list);
    write_table_line(stream, &list, &layout, HEADER_LINE);
    for (size_t line = 0; line < list.lines; line++)
        write_table_line(stream, &list, &layout, line);
}

void show_as_table(FILE *stream, const finding *findings, size_t count) {
    for (const finding *found = findings; found < findings + count; found++) {
        if (found->name) {
            fputs(found > findings ? "\nQuery " : "Query ", stream);
            write_printable(stream, found->name, SIZE_MAX);
            fputc('\n', stream);
        }
        if (found->shares) {
            write_reasons(stream, found);
            fputc('\n', stream);
        }
        write_table(stream, list_matches(found, matches_in_a_table));
        if (found->questions.count > 0) {
            fputs(found->check ? "\nFor the check: do these belong?\n" : "\nDo these belong?\n", stream);
            write_table(stream, list_questions(found, questions_in_a_table, FEATURES_IN_A_TABLE));
        }
        if (found->check) {
            fputc('\n', stream);
            write_check(stream, found->check);
        }
    }
}

/* ---- CSV ---- */

static bool has_text_column(const kin_data *data, const char *name) {
    size_t index = 0;
    while (kin_data_text_name(data, index) && strcmp(kin_data_text_name(data, index), name) != 0)
        index++;
    return kin_data_text_name(data, index) != NULL;
}

/* Two columns of one name would hide each other from a program that reads by name, so one gets a suffix. Among the
 * matches, a column of the data that is called "probability" or "answer" keeps its name, as programs rely on. The
 * questions come back as a file of answers, whose headings are read in any letter case. */
static const char *csv_heading(const listing *list, column place, phrase *space) {
    static const char *const among_matches[] = {"query", "row", "id", "score", "shares", NULL};
    static const char *const among_questions[] = {"row", "id", "answer", "inclusion_probability", NULL};
    const char *heading = heading_of(list, place, space);
    if (place.kind == TEXTS || place.kind == FEATURES) {
        for (const char *const *ours = list->asks ? among_questions : among_matches; *ours; ours++)
            if ((list->asks ? strcasecmp : strcmp)(heading, *ours) == 0)
                return keep(format_phrase("%s (data)", heading), space);
    } else if (!list->asks && (place.kind == PROBABILITY || place.kind == ANSWER)) {
        if (has_text_column(list->found->data, heading))
            return keep(format_phrase("%s (kinscan)", heading), space);
    }
    return heading;
}

static void write_csv_line(FILE *stream, const listing *list, size_t line) {
    if (list->found->name) {
        write_csv_cell(stream, line == HEADER_LINE ? "query" : list->found->name);
        fputc(',', stream);
    }
    for (const column_kind *kind = list->order; *kind != END; kind++) {
        for (size_t i = 0, count = count_columns(list, *kind); i < count; i++) {
            const column place = {*kind, i};
            if (!is_shown(list, place))
                continue;
            phrase space;
            fputs(kind == list->order ? "" : ",", stream);
            write_csv_cell(stream,
                           line == HEADER_LINE ? csv_heading(list, place, &space) : cell_of(list, place, line, &space));
        }
    }
    fputc('\n', stream);
}

static void write_csv(FILE *stream, listing list, bool with_header) {
    if (with_header)
        write_csv_line(stream, &list, HEADER_LINE);
    for (size_t line = 0; line < list.lines; line++)
        write_csv_line(stream, &list, line);
}

void show_as_csv(FILE *stream, const finding *findings, size_t count) {
    for (size_t i = 0; i < count; i++)
        write_csv(stream, list_matches(&findings[i], matches_in_csv), i == 0);
}

void show_as_questions(FILE *stream, const finding *findings, size_t count) {
    for (size_t i = 0; i < count; i++)
        write_csv(stream, list_questions(&findings[i], questions_in_csv, FEATURES_IN_CSV), i == 0);
}

void show_as_rows(FILE *stream, const finding *findings, size_t count) {
    for (const finding *found = findings; found < findings + count; found++) {
        for (size_t match = 0; match < found->result->count; match++) {
            if (found->name) {
                write_printable(stream, found->name, SIZE_MAX);
                fputc('\t', stream);
            }
            write_size(stream, found->result->rows[match]);
            putc_unlocked('\n', stream);
        }
    }
}
