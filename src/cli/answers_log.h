/* A file of answers that a review adds to. It is never rewritten: a line is appended in the file's own layout and
 * encoding, or the last line is taken away again. So whatever else a person keeps in the file stays as it is. */
#ifndef KIN_CLI_ANSWERS_LOG_H
#define KIN_CLI_ANSWERS_LOG_H

#include <stdio.h>

#include "base/error.h"

typedef struct {
    const char *path;
    const kin_data *data;
    bool prefers_ids; /* a new file names rows by id, if every row has one of its own */
    FILE *file;       /* is held open for its lock, and used through its descriptor */
    bool is_new;      /* answers_log_open created it */
} answers_log;

/* Locks the file against other reviews. Creates it, or its header, if that is not there. Fill in the first three
 * fields before, and call answers_log_close afterwards, even after a failure. */
kin_status answers_log_open(answers_log *log, kin_error *error);
/* Keeps a new file, which answers_log_close would otherwise remove so that a wrong call leaves nothing behind. */
void answers_log_keep(answers_log *log);
void answers_log_close(answers_log *log);

/* The answer is on the disk when this returns. After a failure the file is as it was. */
kin_status answers_log_append(answers_log *log, size_t row, kin_role answer, kin_error *error);
/* Removes the last answer and sets `*row` to its row. Sets KIN_NO_ROW instead unless the file ends in a line just as
 * answers_log_append writes them, since any other line may hold a person's notes. */
kin_status answers_log_undo(answers_log *log, size_t *row, kin_error *error);

/* "yes", "no" or "skip". */
const char *answer_word(kin_role answer);

#endif
