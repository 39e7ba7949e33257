#include "output/row_view.h"

#include <stdint.h>
#include <string.h>

#include "base/memory.h"
#include "output/escape.h"
#include "output/wrap.h"

enum { MARGIN = 2, GAP = 2, NARROWEST_VIEW = 16 };
enum { OF_THIS_ROW, OF_EXAMPLES, OF_ALL_ROWS, VALUE_COLUMNS };

/* Each text and each feature has its name on the left, in a column of `name_width` that includes the gap. */
typedef struct {
    const kin_data *data;
    const feature_list *features;
    size_t row;
    size_t name_width, value_width;
} view;

/* The caller shows the id, and categories are shown among the features. */
static bool is_shown_elsewhere(const view *shown, size_t column) {
    return is_id_column(shown->data, column) || is_among_features(shown->features, SIZE_MAX, column);
}

/* NULL for a cell that is blank or shown elsewhere. */
static const char *shown_text(const view *shown, size_t column) {
    const char *text = kin_data_text(shown->data, column, shown->row);
    return is_shown_elsewhere(shown, column) || !text[strspn(text, " \t\r\n")] ? NULL : text;
}

/* One text on its own needs no name. */
static size_t measure_names(const view *shown, size_t lines, size_t widest) {
    size_t width = 0, names = 0;
    for (size_t column = 0; kin_data_text_name(shown->data, column); column++) {
        if (is_shown_elsewhere(shown, column))
            continue;
        width = kin_max(width, write_printable(NULL, kin_data_text_name(shown->data, column), widest));
        names++;
    }
    if (names <= 1 && shown->features->count == 0)
        return 0;
    for (size_t i = 0; i < kin_min(shown->features->count, lines); i++)
        width =
            kin_max(width, write_printable(NULL, feature_name(shown->data, &shown->features->items[i]).text, widest));
    return width + GAP;
}

static void write_name(FILE *stream, const view *shown, const char *name) {
    fprintf(stream, "%*s", MARGIN, "");
    if (shown->name_width > 0) {
        write_padded(stream, name, shown->name_width - GAP);
        fprintf(stream, "%*s", GAP, "");
    }
}

/* Writes up to `lines_each` of every text and `lines` in all, and returns how many. A NULL stream only counts. */
static size_t write_texts(FILE *stream, const view *shown, size_t lines_each, size_t lines) {
    size_t used = 0;
    for (size_t column = 0; kin_data_text_name(shown->data, column) && used < lines; column++) {
        const char *text = shown_text(shown, column);
        if (!text)
            continue;
        if (stream)
            write_name(stream, shown, kin_data_text_name(shown->data, column));
        used += write_wrapped(stream, text, MARGIN + shown->name_width, shown->value_width,
                              kin_min(lines_each, lines - used));
    }
    return used;
}

/* The first line of the features is their heading. */
static phrase value_phrase(const view *shown, size_t line, size_t value_column) {
    static const char *const headings[VALUE_COLUMNS] = {"this row", "examples", "all rows"};
    if (line == 0)
        return format_phrase("%s", headings[value_column]);
    const feature_list *features = shown->features;
    const feature *column = &features->items[line - 1];
    const double *means = value_column == OF_EXAMPLES ? features->example_means : features->data_means;
    const phrase value = value_column == OF_THIS_ROW
                             ? feature_value(shown->data, column, shown->row, kin_data_vector(shown->data, shown->row))
                             : feature_summary(shown->data, column, means);
    return *value.text ? value : (phrase){"missing"};
}

/* The row's own values take the room that they need first. A comparison that gets too little is left out. */
static void write_features(FILE *stream, const view *shown, size_t lines) {
    size_t widths[VALUE_COLUMNS] = {0}, columns = 0;
    for (size_t room = shown->value_width; columns < VALUE_COLUMNS; columns++) {
        if (columns > OF_THIS_ROW && room < strlen(value_phrase(shown, 0, columns).text))
            break;
        for (size_t line = 0; line < lines; line++)
            widths[columns] =
                kin_max(widths[columns], write_printable(NULL, value_phrase(shown, line, columns).text, room));
        room -= kin_min(room, widths[columns] + GAP);
    }
    for (size_t line = 0; line < lines; line++) {
        write_name(stream, shown, line ? feature_name(shown->data, &shown->features->items[line - 1]).text : "");
        for (size_t i = 0; i + 1 < columns; i++) {
            write_padded(stream, value_phrase(shown, line, i).text, widths[i]);
            fprintf(stream, "%*s", GAP, "");
        }
        write_printable(stream, value_phrase(shown, line, columns - 1).text, widths[columns - 1]);
        fputc('\n', stream);
    }
}

bool write_row_view(FILE *stream, const kin_data *data, const feature_list *features, size_t row, size_t width,
                    size_t lines) {
    width = kin_max(width, NARROWEST_VIEW);
    view shown = {.data = data, .features = features, .row = row};
    shown.name_width = measure_names(&shown, lines, width / 3);
    shown.value_width = width - MARGIN - shown.name_width;

    /* The texts and the features each get half of the lines, and whatever the other leaves. */
    const size_t texts_need = write_texts(NULL, &shown, SIZE_MAX, SIZE_MAX);
    const size_t features_need = features->count > 0 ? features->count + 1 : 0;
    if (texts_need + features_need == 0)
        fprintf(stream, "%*s(this row has no text)\n", MARGIN, "");
    const size_t text_lines = kin_min(texts_need, lines - kin_min(features_need, lines / 2));
    /* Long texts are cut to one length, so that an abstract does not push a title off the screen. */
    size_t lines_each = text_lines;
    while (lines_each > 1 && write_texts(NULL, &shown, lines_each, SIZE_MAX) > text_lines)
        lines_each--;
    const size_t written = write_texts(stream, &shown, lines_each, text_lines);
    const size_t feature_lines = kin_min(features_need, lines - written);
    if (feature_lines > 1)
        write_features(stream, &shown, feature_lines);
    return written == texts_need && feature_lines == features_need;
}
