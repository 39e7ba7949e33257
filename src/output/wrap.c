#include "output/wrap.h"

#include <string.h>

#include "output/character.h"

static const char blanks[] = " \t\r\n";

/* Whether a line end stands in the middle of a sentence, as in text that was wrapped before. `at` is not the first
 * character of its text. */
static bool parts_a_sentence(const char *at) {
    const char next = at[1 + strspn(at + 1, " \t\r")];
    return !strchr(".!?:", at[-1]) && next != '\n' && next != '\0';
}

/* Finds where the line that begins at `text` ends. Chinese and Japanese may be broken before any wide character. A text
 * that was wrapped for a wider page would come out ragged, so a line that `continues` one that was too long runs on
 * past a line end in the middle of a sentence. */
static const char *end_of_line(const char *text, size_t width, bool continues) {
    const char *last_break = NULL;
    for (size_t used = 0; *text && (*text != '\n' || (continues && parts_a_sentence(text)));) {
        const character next = read_character(text), shown = as_printable(next);
        const size_t columns = character_width(shown);
        if (used > 0 && (shown.code == ' ' || columns > 1))
            last_break = text;
        used += columns;
        if (used > width)
            return last_break ? last_break : text;
        text += next.length;
    }
    return text;
}

size_t write_wrapped(FILE *stream, const char *text, size_t indent, size_t width, size_t most_lines) {
    size_t lines = 0;
    bool continues = false;
    for (text += strspn(text, blanks); *text && lines < most_lines; lines++) {
        const char *end = end_of_line(text, width, continues);
        continues = *end != '\n' || (continues && parts_a_sentence(end));
        if (stream && lines > 0)
            fprintf(stream, "%*s", (int)indent, "");
        while (stream && text < end) {
            const character next = read_character(text), shown = as_printable(next);
            fwrite(shown.bytes, 1, shown.length, stream);
            text += next.length;
        }
        if (stream)
            fputc('\n', stream);
        text = end + strspn(end, blanks);
    }
    return lines;
}
