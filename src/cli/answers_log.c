#include "cli/answers_log.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/text_style.h"
#include "output/escape.h"
#include "search/answers_file.h"
#include "search/ids.h"

const char *answer_word(kin_role answer) {
    return answer == KIN_YES ? "yes" : answer == KIN_NO ? "no" : "skip";
}

/* ---- The lock ---- */

static bool holds_file_at_path(const answers_log *log) {
    struct stat held, named;
    return log->file && fstat(fileno(log->file), &held) == 0 && stat(log->path, &named) == 0 &&
           held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

/* A lock belongs to a file and not to its name, and editors save by renaming a new file over the old one. So this is
 * called before every change, and moves the lock to whatever file has the name by then. */
static kin_status lock_file_at_path(answers_log *log, int creation, kin_error *error) {
    while (!holds_file_at_path(log)) {
        const int descriptor = open(log->path, O_RDWR | O_APPEND | O_CLOEXEC | O_NOCTTY | creation, 0666);
        if (descriptor < 0)
            return KIN_FAIL_SYSTEM(error, log->path, "open");
        kin_stream_close_at(&log->file);
        log->file = fdopen(descriptor, "r");
        if (!log->file) {
            close(descriptor);
            return KIN_FAIL_MEMORY(error);
        }
        struct stat about;
        if (fstat(descriptor, &about) != 0 || !S_ISREG(about.st_mode))
            return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: a review needs an ordinary file for its answers", log->path);
        /* Some network file systems have no locks. Lines are only appended, so a review can do without one. */
        if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
            return KIN_FAIL(
                error, KIN_ERROR_SYSTEM,
                "%s: another review or another program is using this file; close that, or name another file",
                log->path);
    }
    return KIN_OK;
}

/* ---- The file's present state, which is read anew for every change since a person may have edited it ---- */

typedef struct {
    byte_string content;
    text_style style;
    kin_answers_file answers;
} snapshot;

static void snapshot_free(snapshot *present) {
    byte_string_free(&present->content);
    kin_answers_file_free(&present->answers);
}

static kin_status take_snapshot(const answers_log *log, snapshot *present, kin_error *error) {
    KIN_TRY(kin_answers_file_read(log->path, log->data, &present->answers, error));
    struct stat about;
    if (fstat(fileno(log->file), &about) != 0)
        return KIN_FAIL_SYSTEM(error, log->path, "read");
    byte_string *content = &present->content;
    content->bytes = kin_allocate((size_t)about.st_size, 1);
    if (!content->bytes)
        return KIN_FAIL_MEMORY(error);
    const ssize_t size = pread(fileno(log->file), content->bytes, (size_t)about.st_size, 0);
    if (size < 0)
        return KIN_FAIL_SYSTEM(error, log->path, "read");
    content->size = (size_t)size;
    if (size >= 2 && memcmp(content->bytes, "\x1F\x8B", 2) == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: a review cannot add to a gzip file; unpack it first", log->path);
    present->style = text_style_of(content);
    return KIN_OK;
}

/* ---- Lines ---- */

/* Unlike write_csv_cell this replaces no character, since the id must be found again. */
static void write_id(FILE *line, const char *id, char separator) {
    const bool quoted = is_formula(id) || strpbrk(id, ",;\"#\t\r\n ") || strchr(id, separator);
    fputs(is_formula(id) ? "\"'" : quoted ? "\"" : "", line);
    for (; *id; id++) {
        if (*id == '"')
            fputc('"', line);
        fputc(*id, line);
    }
    fputs(quoted ? "\"" : "", line);
}

/* Gives the bytes of one answer's line. With `ends_last_line`, a line end comes first. */
static kin_status compose_line(const answers_log *log, const snapshot *present, size_t row, kin_role answer,
                               bool ends_last_line, byte_string *encoded, kin_error *error) {
    const kin_answers_file *layout = &present->answers;
    KIN_OWNED char *text = NULL;
    size_t size = 0;
    FILE *line = open_memstream(&text, &size);
    if (!line)
        return KIN_FAIL_MEMORY(error);
    fputs(ends_last_line ? present->style.line_end : "", line);
    for (size_t column = 0; column < layout->columns; column++) {
        if (column > 0)
            fputc(layout->separator, line);
        if (column == layout->answer_column)
            fputs(answer_word(answer), line);
        else if (column == layout->row_column)
            fprintf(line, "%zu", row);
        else if (column == layout->id_column && kin_data_id(log->data, row))
            write_id(line, kin_data_id(log->data, row), layout->separator);
        else if (layout->separator == ' ')
            fputs("\"\"", line); /* a run of spaces is one separator */
    }
    fputs(present->style.line_end, line);
    if (fclose(line) != 0 || !text)
        return KIN_FAIL_MEMORY(error);
    return text_style_encode(&present->style, text, encoded, error);
}

static kin_status cut_to_size(const answers_log *log, size_t size, kin_error *error) {
    if (ftruncate(fileno(log->file), (off_t)size) != 0 || fsync(fileno(log->file)) != 0)
        return KIN_FAIL_SYSTEM(error, log->path, "write");
    return KIN_OK;
}

/* A line goes out in one write, so that a kill leaves all of it or none. Only a full disk parts it. */
static kin_status append_bytes(const answers_log *log, const snapshot *before, const byte_string *line,
                               kin_error *error) {
    size_t done = 0;
    ssize_t written = 0;
    while (done < line->size && (written = write(fileno(log->file), line->bytes + done, line->size - done)) > 0)
        done += (size_t)written;
    if (done == line->size && fsync(fileno(log->file)) == 0)
        return KIN_OK;
    kin_error_set_system(error, log->path, "write");
    cut_to_size(log, before->content.size, NULL);
    return KIN_ERROR_SYSTEM;
}

/* ---- A new file ---- */

static kin_status choose_header(const answers_log *log, const char **header, kin_error *error) {
    *header = "row,answer";
    if (!log->prefers_ids || !kin_data_id(log->data, 0))
        return KIN_OK;
    const size_t count = kin_data_rows(log->data);
    KIN_OWNED const char **ids = kin_allocate(count, sizeof *ids);
    KIN_OWNED size_t *rows = kin_allocate(count, sizeof *rows);
    if (!ids || !rows)
        return KIN_FAIL_MEMORY(error);
    for (size_t row = 0; row < count; row++) {
        ids[row] = kin_data_id(log->data, row);
        /* The reader trims cells and has one line end for all, so such an id might not be found again. */
        if (!*ids[row] || *ids[row] == ' ' || ids[row][strlen(ids[row]) - 1] == ' ' || strpbrk(ids[row], "\t\r\n"))
            return KIN_OK;
    }
    size_t refused = 0;
    kin_error doubled;
    if (kin_data_find_ids(log->data, ids, count, rows, &refused, &doubled) == KIN_OK)
        *header = "id,answer";
    return KIN_OK;
}

static kin_status append_header(const answers_log *log, const snapshot *present, kin_error *error) {
    const char *header = NULL;
    KIN_TRY(choose_header(log, &header, error));
    KIN_OWNED char *text = kin_format("%s%s", header, present->style.line_end);
    if (!text)
        return KIN_FAIL_MEMORY(error);
    KIN_CLEANUP(byte_string_free) byte_string line = {0};
    KIN_TRY(text_style_encode(&present->style, text, &line, error));
    return append_bytes(log, present, &line, error);
}

/* A new file's name is on the disk only once its folder is. Not every file system can be asked for that. */
static void sync_folder_of(const char *path) {
    KIN_OWNED char *copy = strdup(path);
    const int folder = copy ? open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

/* Takes a snapshot of a file that has a header. */
static kin_status prepare_change(answers_log *log, snapshot *present, kin_error *error) {
    KIN_TRY(lock_file_at_path(log, 0, error));
    KIN_TRY(take_snapshot(log, present, error));
    if (present->answers.columns > 0)
        return KIN_OK;
    KIN_TRY(append_header(log, present, error));
    sync_folder_of(log->path);
    snapshot_free(present);
    return take_snapshot(log, present, error);
}

kin_status answers_log_open(answers_log *log, kin_error *error) {
    if (strcmp(log->path, "-") == 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "a review needs a file for its answers, not standard input");
    struct stat about;
    const bool was_absent = lstat(log->path, &about) != 0;
    KIN_TRY(lock_file_at_path(log, O_CREAT, error));
    log->is_new = was_absent && fstat(fileno(log->file), &about) == 0 && about.st_size == 0;
    KIN_CLEANUP(snapshot_free) snapshot present = {0};
    return prepare_change(log, &present, error);
}

void answers_log_keep(answers_log *log) {
    log->is_new = false;
}

void answers_log_close(answers_log *log) {
    if (log->is_new && holds_file_at_path(log))
        unlink(log->path);
    kin_stream_close_at(&log->file);
    log->file = NULL;
}

/* ---- Changes ---- */

/* Fails unless the reader takes the file's last line for this answer. An id that two rows have is one cause. */
static kin_status read_back(const answers_log *log, size_t row, kin_role answer, kin_error *error) {
    KIN_CLEANUP(kin_answers_file_free) kin_answers_file answers = {0};
    KIN_TRY(kin_answers_file_read(log->path, log->data, &answers, error));
    const kin_answer_line *last = answers.count > 0 ? &answers.items[answers.count - 1] : NULL;
    if (!last || last->row != row || last->role != answer)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: its line would be misread; use a file with the header row,answer",
                        log->path);
    return KIN_OK;
}

static kin_status append_answer(answers_log *log, size_t row, kin_role answer, kin_error *error) {
    KIN_CLEANUP(snapshot_free) snapshot before = {0};
    KIN_CLEANUP(byte_string_free) byte_string line = {0};
    KIN_TRY(prepare_change(log, &before, error));
    KIN_TRY(compose_line(log, &before, row, answer, before.style.ends_mid_line, &line, error));
    KIN_TRY(append_bytes(log, &before, &line, error));
    const kin_status status = read_back(log, row, answer, error);
    if (status != KIN_OK)
        cut_to_size(log, before.content.size, NULL);
    return status;
}

kin_status answers_log_append(answers_log *log, size_t row, kin_role answer, kin_error *error) {
    const kin_status status = append_answer(log, row, answer, error);
    if (status != KIN_OK)
        kin_error_prefix(error, "the answer about row %zu was not saved", row);
    return status;
}

kin_status answers_log_undo(answers_log *log, size_t *row, kin_error *error) {
    *row = KIN_NO_ROW;
    KIN_CLEANUP(snapshot_free) snapshot present = {0};
    KIN_TRY(prepare_change(log, &present, error));
    if (present.answers.count == 0)
        return KIN_OK;
    const kin_answer_line last = present.answers.items[present.answers.count - 1];
    KIN_CLEANUP(byte_string_free) byte_string line = {0};
    if (compose_line(log, &present, last.row, last.role, false, &line, NULL) != KIN_OK ||
        line.size > present.content.size)
        return KIN_OK;
    const byte_string earlier_lines = {present.content.bytes, present.content.size - line.size};
    if (memcmp(earlier_lines.bytes + earlier_lines.size, line.bytes, line.size) != 0 ||
        text_style_of(&earlier_lines).ends_mid_line)
        return KIN_OK;
    KIN_TRY(cut_to_size(log, earlier_lines.size, error));
    *row = last.row;
    return KIN_OK;
}
