/* A page of the report while it is written, and the sections that pages are made of. */
#ifndef KIN_REPORT_PAGE_H
#define KIN_REPORT_PAGE_H

#include <stdio.h>

#include "report/claims.h"

typedef struct {
    FILE *stream;
    const study *all;
    const collection *sets;   /* the study's own, or those of a subfolder */
    const claim_list *claims; /* NULL without a claims file */
    const char *plots;        /* the figures' folder as seen from the front page, or NULL */
    const char *to_front;     /* the way from this page's folder to the front page's: "" or "../" */
} page;

/* Shows the figure of this name in figures/figures.h, if there are figures and the results give this one. */
kin_status show_figure(const page *out, const char *name, kin_error *error);

void write_claims_tally(FILE *stream, const claim_list *claims);
kin_status write_claims_summary(const page *out, kin_error *error);
kin_status write_checks(const page *out, kin_error *error);
kin_status write_measurements(const page *out, kin_error *error);
bool has_ablations(const collection *sets);
kin_status write_ablations(const page *out, kin_error *error);
kin_status write_models(const page *out, kin_error *error);
kin_status write_comparison(const page *out, kin_error *error);
kin_status write_review(const page *out, kin_error *error);

/* Sentences and tables that one file writes for another's page. */
void write_data_table(FILE *stream, const collection *sets);
void write_leads_by_model(FILE *stream, const collection *models);
void write_comparison_headline(FILE *stream, const collection *sets);
void write_review_headline(FILE *stream, const collection *sets);
void write_comparison_summary(FILE *stream, const collection *sets);
kin_status write_comparison_trust(const page *out, kin_error *error);
void write_comparison_findings(FILE *stream, const collection *sets);

#endif
