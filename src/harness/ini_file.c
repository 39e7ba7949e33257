/* inih's options are fixed when it is compiled. By default it cuts a line at 200 bytes, joins an indented line to the
 * one before, and finds comments inside quotes. So it is given each line without its indent and without its value, and
 * the value goes to the handler directly. Every build of inih then reads a config in the same way. */
#include "harness/ini_file.h"

#include <ctype.h>
#include <ini.h>
#include <string.h>

#include "base/memory.h"
#include "formats/bytes/input_file.h"

enum { LARGEST_CONFIG = 16 << 20 }; /* bytes */

typedef struct {
    char *rest;  /* the text after the current line */
    char *value; /* the current line's text after its first '=' or ':' */
    size_t line;
    ini_entry_handler *handle;
    void *context;
    kin_status status;
    kin_error *error;
} parsing;

static void cut_comment(char *value) {
    bool quoted = false;
    for (char *at = value; *at; at++) {
        quoted ^= *at == '"';
        const bool marked = *at == ';' || (*at == '#' && isspace((unsigned char)at[1]));
        if (marked && !quoted && (at == value || isspace((unsigned char)at[-1]))) {
            *at = '\0';
            return;
        }
    }
}

/* inih would pass over that text in silence. */
static bool has_entry_after_section(const char *line) {
    const char *end = *line == '[' ? strchr(line, ']') : NULL;
    return end && memchr(end, '=', strcspn(end, ";#"));
}

/* Copies as much as fits, with one space for each run of spaces. */
static void copy_compactly(const char *from, const char *end, char *to, size_t capacity) {
    size_t length = 0;
    /* inih takes a full buffer for the start of a longer line, so one byte stays free. */
    for (; from < end && length + 2 < capacity; from++)
        if (!isspace((unsigned char)from[0]) || !isspace((unsigned char)from[1]))
            to[length++] = *from;
    to[length] = '\0';
}

static char *next_line(char *buffer, int capacity, void *context) {
    parsing *parse = context;
    if (!*parse->rest || parse->status != KIN_OK)
        return NULL;
    char *line = parse->rest, *end = line + strcspn(line, "\n");
    parse->rest = *end ? end + 1 : end;
    parse->line++;
    *end = '\0';
    while (isspace((unsigned char)*line))
        line++;
    if (has_entry_after_section(line)) {
        parse->status = KIN_FAIL(parse->error, KIN_ERROR_INPUT, "a [section] needs a line of its own");
        return NULL;
    }
    char *separator = *line == '[' ? NULL : strpbrk(line, "=:");
    parse->value = separator ? separator + 1 : end;
    copy_compactly(line, parse->value, buffer, (size_t)capacity);
    return buffer;
}

static int on_entry(void *context, const char *section, const char *name, const char *empty_value) {
    (void)empty_value;
    parsing *parse = context;
    KIN_OWNED char *own_section = strdup(section);
    KIN_OWNED char *own_name = strdup(name);
    cut_comment(parse->value);
    const ini_entry entry = {own_section, own_name, parse->value, parse->line};
    parse->status =
        own_section && own_name ? parse->handle(parse->context, &entry, parse->error) : KIN_FAIL_MEMORY(parse->error);
    return true; /* next_line ends the reading after a failure, so inih reports only lines that it cannot parse */
}

kin_status ini_file_read(const char *path, ini_entry_handler *handle, void *context, kin_error *error) {
    KIN_OWNED char *text = NULL;
    KIN_TRY(kin_text_read_up_to(path, LARGEST_CONFIG, &text, error));
    parsing parse = {.rest = text, .handle = handle, .context = context, .error = error};
    const int unparsed_line = ini_parse_stream(next_line, &parse, on_entry, &parse);
    if (unparsed_line < 0)
        return KIN_FAIL_MEMORY(error);
    if (unparsed_line > 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: line %d: expected '[section]' or 'key = value'", path,
                        unparsed_line);
    if (parse.status != KIN_OK)
        kin_error_prefix(error, "%s: line %zu", path, parse.line);
    return parse.status;
}
