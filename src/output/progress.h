/* One line of progress on standard error, if that is a terminal. */
#ifndef KIN_OUTPUT_PROGRESS_H
#define KIN_OUTPUT_PROGRESS_H

#include "kinscan.h"

/* A kin_progress that needs no context. */
void show_progress(void *context, const char *stage, size_t done, size_t total);
void clear_progress(void);

#endif
