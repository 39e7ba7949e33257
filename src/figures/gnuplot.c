#include "figures/gnuplot.h"

#include <spawn.h>
#include <string.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "results/text.h"

extern char **environ;

static const char WORD_JOINER[] = "\\342\\201\\240"; /* U+2060, as gnuplot's escapes */

typedef struct {
    const char *name, *closing_mark;
} image_format;

static const image_format formats[] = {{"png", "IEND"}, {"svg", "</svg>"}, {"pdf", "%%EOF"}};

static const image_format *find_format(const char *path) {
    const char *dot = strrchr(path, '.');
    for (size_t i = 0; dot && i < KIN_COUNT(formats); i++)
        if (strcasecmp(dot + 1, formats[i].name) == 0)
            return &formats[i];
    return NULL;
}

const char *gnuplot_format(const char *path) {
    const image_format *format = find_format(path);
    return format ? format->name : NULL;
}

/* gnuplot copies "&#x" and "]]>" into an SVG as they are, which makes it invalid XML. An invisible word joiner before
 * this character of the text breaks them up. */
static bool needs_joiner(const char *text, size_t i) {
    return (i >= 1 && strncmp(text + i - 1, "&#x", 3) == 0) || (i >= 2 && strncmp(text + i - 2, "]]>", 3) == 0);
}

/* Every byte in octal: gnuplot runs backquotes and expands macros before it reads escapes, and it takes a digit after
 * an escape as part of it. */
bool write_gnuplot_string(FILE *script, const char *text, size_t limit) {
    KIN_OWNED char *printable = shortened(text, limit);
    if (!printable)
        return false;
    fputc('"', script);
    for (size_t i = 0; printable[i]; i++)
        fprintf(script, "%s\\%03o", needs_joiner(printable, i) ? WORD_JOINER : "", (unsigned char)printable[i]);
    fputc('"', script);
    return true;
}

static kin_status run_gnuplot(FILE *script, FILE *image, const char *path, kin_error *error) {
    posix_spawn_file_actions_t streams;
    if (posix_spawn_file_actions_init(&streams) != 0)
        return KIN_FAIL_MEMORY(error);
    char *const arguments[] = {"gnuplot", "--default-settings", NULL};
    pid_t child = 0;
    int cause = posix_spawn_file_actions_adddup2(&streams, fileno(script), STDIN_FILENO);
    if (cause == 0)
        cause = posix_spawn_file_actions_adddup2(&streams, fileno(image), STDOUT_FILENO);
    if (cause == 0)
        cause = posix_spawnp(&child, arguments[0], &streams, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&streams);
    if (cause != 0)
        return KIN_FAIL(error, KIN_ERROR_SYSTEM, "cannot start gnuplot, which draws the figures: %s; is it installed?",
                        strerror(cause));
    int ending = 0;
    if (waitpid(child, &ending, 0) != child || !WIFEXITED(ending) || WEXITSTATUS(ending) != 0)
        return KIN_FAIL(error, KIN_ERROR_SYSTEM, "%s: gnuplot failed to draw it", path);
    return KIN_OK;
}

/* gnuplot exits with 0 after a failed write, so look for the format's closing mark. */
static bool is_complete(FILE *image, const char *mark) {
    char tail[16];
    if (fseek(image, -(long)sizeof tail, SEEK_END) != 0 || fread(tail, sizeof tail, 1, image) != 1)
        return false;
    for (size_t i = 0; i + strlen(mark) <= sizeof tail; i++)
        if (memcmp(tail + i, mark, strlen(mark)) == 0)
            return true;
    return false;
}

/* Cairo dates a PDF near its end. Spaces take the date's place, so that the same figure has the same bytes. */
static bool erase_date(FILE *image) {
    static const char key[] = "/CreationDate (";
    const long size = fseek(image, 0, SEEK_END) == 0 ? ftell(image) : -1;
    KIN_OWNED char *bytes = size > 0 ? kin_allocate_zeros((size_t)size + 1, 1) : NULL;
    if (!bytes || fseek(image, 0, SEEK_SET) != 0 || fread(bytes, (size_t)size, 1, image) != 1)
        return false;
    for (long at = size - (long)sizeof key; at >= 0; at--)
        if (memcmp(bytes + at, key, strlen(key)) == 0)
            return fseek(image, at, SEEK_SET) == 0 && fprintf(image, "%*s", (int)strcspn(bytes + at, ")") + 1, "") > 0;
    return true;
}

kin_status gnuplot_draw(const char *path, script_writer *write_script, const void *context, kin_error *error) {
    const image_format *format = find_format(path);
    if (!format)
        return KIN_FAIL(error, KIN_ERROR_CALL, "%s: a figure's name must end in .png, .svg or .pdf", path);
    KIN_CLEANUP(kin_stream_close_at) FILE *script = NULL;
    KIN_TRY(kin_scratch_open(&script, error));
    KIN_TRY(write_script(context, format->name, script, error));
    if (fflush(script) != 0 || ferror(script) || lseek(fileno(script), 0, SEEK_SET) != 0)
        return KIN_FAIL_SYSTEM(error, "a temporary file", "write");
    KIN_CLEANUP(kin_output_close) kin_output image = {0};
    KIN_TRY(kin_output_open(path, &image, error));
    KIN_TRY(run_gnuplot(script, image.stream, path, error));
    if (!is_complete(image.stream, format->closing_mark))
        return KIN_FAIL(error, KIN_ERROR_SYSTEM, "%s: gnuplot could not write all of it; is the disk full?", path);
    if (strcmp(format->name, "pdf") == 0 && !erase_date(image.stream))
        return KIN_FAIL_SYSTEM(error, path, "write");
    return kin_output_commit(&image, error);
}
