#include "cli/review_screen.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "cli/terminal.h"
#include "output/character.h"
#include "output/escape.h"
#include "output/row_view.h"
#include "output/wrap.h"

/* Lines of text that are much longer than WIDEST_VIEW are hard to read. */
enum { WIDEST_VIEW = 100, NARROWEST_VIEW = 16, FEWEST_ROW_LINES = 3, SHOWN_EXAMPLES = 3 };
static const char prompt[] = "Does it belong? [y]es [n]o [s]kip [u]ndo [q]uit: ";

/* Some terminals start a new line as soon as the last column is written, so that one stays empty. */
static size_t view_width(const review_screen *screen) {
    return kin_max(kin_min(terminal_measure(screen->stream).columns - 1, WIDEST_VIEW), NARROWEST_VIEW);
}

void show_message(const review_screen *screen, const char *message) {
    write_wrapped(screen->stream, message, 0, view_width(screen), SIZE_MAX);
}

static const char *first_text(const kin_data *data, size_t row) {
    for (size_t column = 0; kin_data_text(data, column, row); column++)
        if (!is_id_column(data, column) && *kin_data_text(data, column, row))
            return kin_data_text(data, column, row);
    return NULL;
}

/* Rows with features need no reminder, since each question shows the examples' values beside its own. */
void show_examples(const review_screen *screen, const kin_result *result) {
    size_t shown = 0;
    for (size_t i = 0; i < result->example_count && shown < SHOWN_EXAMPLES && screen->features.count == 0; i++) {
        const char *text = first_text(screen->data, result->example_rows[i]);
        if (!text)
            continue;
        fputs(shown++ ? "  " : "Looking for rows like these:\n  ", screen->stream);
        write_printable(screen->stream, text, view_width(screen) - 2);
        fputc('\n', screen->stream);
    }
}

static void show_title(const review_screen *screen, size_t row, size_t width) {
    phrase title = format_phrase("── row %zu", row);
    if (kin_data_id(screen->data, row))
        append_to_phrase(&title, ", id %.400s", kin_data_id(screen->data, row));
    fputc('\n', screen->stream);
    const size_t title_width = write_printable(screen->stream, title.text, width);
    for (size_t column = title_width; column < width; column++)
        fputs(column == title_width ? " " : "─", screen->stream);
    fputc('\n', screen->stream);
}

void show_question(const review_screen *screen, size_t row, const char *status, bool whole) {
    const size_t width = view_width(screen), height = terminal_measure(screen->stream).lines;
    const size_t title_lines = 1, gap_lines = 1, prompt_lines = kin_divide_up(sizeof prompt, width);
    const size_t frame = title_lines + gap_lines + write_wrapped(NULL, status, 0, width, SIZE_MAX) + prompt_lines;
    const size_t lines = whole ? SIZE_MAX : kin_max(height, frame + FEWEST_ROW_LINES) - frame;
    show_title(screen, row, width);
    if (!write_row_view(screen->stream, screen->data, &screen->features, row, width, lines))
        fputs("  … [m]ore", screen->stream);
    fputc('\n', screen->stream);
    show_message(screen, status);
    fputs(prompt, screen->stream);
    fflush(screen->stream);
}

/* Writes a space, and then the word as a shell must be given it. */
static void write_shell_word(FILE *stream, const char *word) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
    const bool quoted = !*word || word[strspn(word, plain)];
    fputs(quoted ? " '" : " ", stream);
    while (*word) {
        const character next = read_character(word), shown = as_printable(next);
        if (*word == '\'')
            fputs("'\\''", stream);
        else
            fwrite(shown.bytes, 1, shown.length, stream);
        word += next.length;
    }
    fputs(quoted ? "'" : "", stream);
}

static bool is_switch(const char *name) {
    for (const flag *const *list = search_command.flags; *list; list++)
        for (const flag *each = *list; each->name; each++)
            if (strcmp(each->name, name) == 0)
                return !each->value;
    return false;
}

void show_search_command(const review_screen *screen, const invocation *call) {
    /* The Python package sets this when it has put temporary files in the place of what the user typed. */
    if (getenv("KINSCAN_ARGUMENTS_REWRITTEN")) {
        show_message(screen, "To get the set, run the same command with 'search' in place of 'review'.");
        return;
    }
    fputs("To get the set:\n  kinscan search", screen->stream);
    write_shell_word(screen->stream, call->operands.items[0]);
    for (size_t i = 0; i < call->flags.count; i++) {
        const char *name = call->flags.items[i];
        if (strcmp(name, "sampling") == 0 || strcmp(name, "check") == 0 || strcmp(name, "check-answers") == 0)
            continue;
        fprintf(screen->stream, " --%s", name);
        if (!is_switch(name))
            write_shell_word(screen->stream, call->values.items[i]);
    }
    fputs(" --format csv\n", screen->stream);
}
