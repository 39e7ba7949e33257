/* The report: Markdown in which every figure and verdict is computed from the results. */
#ifndef KIN_REPORT_REPORT_H
#define KIN_REPORT_REPORT_H

#include <stdio.h>

#include "results/study.h"

typedef struct {
    const study *all;
    const char *claims_path; /* may be NULL */
    const char *plots;       /* the figures' folder as seen from the report, or NULL */
} report_request;

/* All pages, one after the other, as a text for free(). */
kin_status write_report_text(const report_request *request, char **text, kin_error *error);
/* README.md and the pages that it links. No file changes unless all of them could be composed. */
kin_status write_report_pages(const report_request *request, const char *folder, size_t *page_count, kin_error *error);

#endif
