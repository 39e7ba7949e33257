#include "output/progress.h"

#include <unistd.h>

#include "output/escape.h"

enum { STAGE_WIDTH = 48 };

void clear_progress(void) {
    if (!isatty(STDERR_FILENO))
        return;
    fputs("\r\033[K", stderr);
    fflush(stderr);
}

void show_progress(void *context, const char *stage, size_t done, size_t total) {
    (void)context;
    if (!isatty(STDERR_FILENO))
        return;
    fputc('\r', stderr);
    write_printable(stderr, stage, STAGE_WIDTH);
    if (total)
        fprintf(stderr, ": %zu of %zu (%zu%%)\033[K", done, total, 100 * done / total);
    else
        fprintf(stderr, ": %zu\033[K", done);
    fflush(stderr);
}
