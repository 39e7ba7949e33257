/* Findings as columns: an aligned table for people, and CSV or bare row numbers for programs. */
#include <string.h>

#include "base/memory.h"
#include "output/escape.h"
#include "output/finding.h"

enum { ROW_COLUMN, ID_COLUMN, SCORE_COLUMN, FIRST_TEXT_COLUMN };
enum { MOST_TABLE_COLUMNS = 16, WIDEST_CELL = 48, WIDEST_LAST_CELL = 120 };
#define HEADING SIZE_MAX

/* The data's text columns are followed by the shared reasons and then the probability. */
enum { SHARES_COLUMN, PROBABILITY_COLUMN, CLOSING_COLUMNS };

static size_t count_columns(const finding *found) {
    size_t texts = 0;
    while (kin_data_text_name(found->data, texts))
        texts++;
    return FIRST_TEXT_COLUMN + texts + CLOSING_COLUMNS;
}

static const char *closing_cell(const finding *found, size_t column, size_t match, phrase *space) {
    if (column == SHARES_COLUMN ? !found->shares : !found->result->probabilities)
        return NULL;
    if (match == HEADING)
        return column == SHARES_COLUMN ? "shares" : "probability";
    if (column == SHARES_COLUMN)
        *space = shared_phrase(found, match);
    else
        snprintf(space->text, sizeof space->text, "%.3f", found->result->probabilities[match]);
    return space->text;
}

/* A match's cell or a heading, for one of `columns` columns. NULL if the column is not shown. */
static const char *cell_of(const finding *found, size_t column, size_t columns, size_t match, phrase *space) {
    const kin_data *data = found->data;
    const size_t row = match == HEADING ? 0 : found->result->rows[match], text = column - FIRST_TEXT_COLUMN;
    if (column + CLOSING_COLUMNS >= columns)
        return closing_cell(found, column + CLOSING_COLUMNS - columns, match, space);
    if (column == ROW_COLUMN) {
        snprintf(space->text, sizeof space->text, "%zu", row);
        return match == HEADING ? "row" : space->text;
    }
    if (column == ID_COLUMN)
        return match == HEADING && kin_data_id(data, row) ? "id" : kin_data_id(data, row);
    if (column == SCORE_COLUMN) {
        if (match != HEADING)
            *space = score_phrase(found->result->scores[match]);
        return match == HEADING ? "score" : space->text;
    }
    if (kin_data_text(data, text, 0) == kin_data_id(data, 0)) /* the very same cell: this is the id column */
        return NULL;
    return match == HEADING ? kin_data_text_name(data, text) : kin_data_text(data, text, row);
}

typedef struct {
    size_t all; /* the columns that there are, shown or not */
    size_t count, columns[MOST_TABLE_COLUMNS], widths[MOST_TABLE_COLUMNS];
} table_layout;

/* People find the probability beside the score. In CSV it comes last, so that no earlier column moves. */
static size_t column_in_table(size_t place, size_t all) {
    return place <= SCORE_COLUMN ? place : place == SCORE_COLUMN + 1 ? all - 1 : place - 1;
}

/* If there are too many columns, the last one takes the last place. */
static table_layout lay_out(const finding *found) {
    table_layout layout = {.all = count_columns(found)};
    phrase space;
    for (size_t place = 0; place < layout.all; place++) {
        const size_t column = column_in_table(place, layout.all);
        if (cell_of(found, column, layout.all, HEADING, &space)) {
            layout.count = kin_min(layout.count + 1, MOST_TABLE_COLUMNS);
            layout.columns[layout.count - 1] = column;
        }
    }
    for (size_t i = 0; i < layout.count; i++) {
        const size_t widest = i + 1 == layout.count || layout.columns[i] == ID_COLUMN ? WIDEST_LAST_CELL : WIDEST_CELL;
        for (size_t line = 0; line <= found->result->count; line++) {
            const char *cell = cell_of(found, layout.columns[i], layout.all, line ? line - 1 : HEADING, &space);
            layout.widths[i] = kin_max(layout.widths[i], write_printable(NULL, cell, widest));
        }
    }
    return layout;
}

static void write_table_line(FILE *stream, const finding *found, const table_layout *layout, size_t match) {
    for (size_t i = 0; i < layout->count; i++) {
        phrase space;
        const char *cell = cell_of(found, layout->columns[i], layout->all, match, &space);
        const bool number = layout->columns[i] == ROW_COLUMN || layout->columns[i] == SCORE_COLUMN ||
                            layout->columns[i] == layout->all - 1;
        const int padding = (int)(layout->widths[i] - write_printable(NULL, cell, layout->widths[i]));
        fprintf(stream, "%*s", (i ? 2 : 0) + (number ? padding : 0), "");
        write_printable(stream, cell, layout->widths[i]);
        fprintf(stream, "%*s", number || i + 1 == layout->count ? 0 : padding, "");
    }
    fputc('\n', stream);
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
        const table_layout layout = lay_out(found);
        for (size_t line = 0; line <= found->result->count; line++)
            write_table_line(stream, found, &layout, line ? line - 1 : HEADING);
    }
}

/* A text column that is called like one of ours would hide it from a program that reads by name. */
static const char *distinct_heading(const char *name, phrase *space) {
    static const char *const ours[] = {"query", "row", "id", "score", "shares"};
    for (size_t i = 0; i < KIN_COUNT(ours); i++) {
        if (strcmp(name, ours[i]) == 0) {
            snprintf(space->text, sizeof space->text, "%s (data)", ours[i]);
            return space->text;
        }
    }
    return name;
}

static bool has_text_column(const kin_data *data, const char *name) {
    size_t column = 0;
    while (kin_data_text_name(data, column) && strcmp(kin_data_text_name(data, column), name) != 0)
        column++;
    return kin_data_text_name(data, column) != NULL;
}

static void write_csv_line(FILE *stream, const finding *found, size_t columns, size_t match) {
    if (found->name) {
        write_csv_cell(stream, match == HEADING ? "query" : found->name);
        fputc(',', stream);
    }
    for (size_t column = 0; column < columns; column++) {
        phrase space;
        const char *cell = cell_of(found, column, columns, match, &space);
        if (!cell)
            continue;
        const bool users_heading =
            match == HEADING && column >= FIRST_TEXT_COLUMN && column + CLOSING_COLUMNS < columns;
        if (match == HEADING && column + 1 == columns && has_text_column(found->data, cell))
            cell = "probability (kinscan)"; /* the data's column had that name in CSV first, and keeps it */
        fputs(column ? "," : "", stream);
        write_csv_cell(stream, users_heading ? distinct_heading(cell, &space) : cell);
    }
    fputc('\n', stream);
}

void show_as_csv(FILE *stream, const finding *findings, size_t count) {
    const size_t columns = count_columns(findings);
    write_csv_line(stream, findings, columns, HEADING);
    for (const finding *found = findings; found < findings + count; found++)
        for (size_t match = 0; match < found->result->count; match++)
            write_csv_line(stream, found, columns, match);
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
