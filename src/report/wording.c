#include "report/wording.h"

#include <math.h>
#include <string.h>

#include "report/markdown.h"

enum { MOST_TERMS_SHOWN = 32 };

static const char *measure_name(field which) {
    static const char *const names[FIELD_COUNT] = {[FIELD_PRECISION] = "precision",
                                                   [FIELD_RECALL] = "recall",
                                                   [FIELD_F1] = "F1",
                                                   [FIELD_SIZE] = "size",
                                                   [FIELD_AVERAGE_PRECISION] = "average precision",
                                                   [FIELD_F1_AT_K] = "F1 at K rows"};
    return names[which];
}

static bool same_method(const term *a, const term *b) {
    return strcmp(a->wanted.method, b->wanted.method) == 0;
}

static void write_size_told(FILE *stream, const term *part) {
    if (part->wanted.file == FILE_K)
        fprintf(stream, " at %gK rows", part->wanted.setting);
    if (part->wanted.file == FILE_EQUAL_SIZE)
        fputs(" at the scan's size", stream);
}

static void write_term(FILE *stream, const term *part, const term *previous) {
    if (previous)
        fputs(part->factor < 0 ? " minus " : " plus ", stream);
    const double factor = previous ? fabs(part->factor) : part->factor;
    if (factor != 1)
        fprintf(stream, "%g times ", factor);
    const bool same_measure = previous && previous->measure == part->measure;
    fputs(same_measure ? "that" : measure_name(part->measure), stream);
    if (!same_measure || !same_method(part, previous)) {
        fputs(" of ", stream);
        write_markdown(stream, part->wanted.method);
    }
    write_size_told(stream, part);
}

void write_check_wording(FILE *stream, const check *stated) {
    if (*stated->wording) {
        write_markdown(stream, stated->wording);
        return;
    }
    bool must_name_m = false;
    for (size_t i = 0; i < stated->term_count; i++)
        must_name_m |= stated->terms[i].wanted.m > 0;
    for (size_t i = 0; i < stated->term_count; i++) {
        const term *part = &stated->terms[i];
        const double m = part->wanted.m > 0 ? part->wanted.m : stated->m;
        write_term(stream, part, i ? part - 1 : NULL);
        if (must_name_m && m > 0)
            fprintf(stream, " at M = %g", m);
        else if (must_name_m)
            fputs(" at each M", stream);
    }
}

/* The distinct terms of a claim, each with its M filled in, or 0 for each M. */
typedef struct {
    term items[MOST_TERMS_SHOWN];
    size_t count;
} term_list;

/* A series is one measure of one method. */
static bool same_series(const term *a, const term *b) {
    return a->measure == b->measure && same_method(a, b);
}

static bool same_but_for_m(const term *a, const term *b) {
    const char *a_label = a->wanted.label ? a->wanted.label : "", *b_label = b->wanted.label ? b->wanted.label : "";
    return same_series(a, b) && a->wanted.file == b->wanted.file && a->wanted.setting == b->wanted.setting &&
           strcmp(a_label, b_label) == 0;
}

/* A term for each M is shown as a range, which stands for the single values in it too. */
static bool has_term(const term_list *list, const term *wanted) {
    for (const term *old = list->items; old < list->items + list->count; old++)
        if (same_but_for_m(old, wanted) && (old->wanted.m == wanted->wanted.m || old->wanted.m == 0))
            return true;
    return false;
}

/* By M, and then by the size that the method is told. */
static bool comes_after(const term *a, const term *b) {
    return a->wanted.m != b->wanted.m ? a->wanted.m > b->wanted.m : a->wanted.setting > b->wanted.setting;
}

/* A term goes in order among those of its series, or else after those of its measure, or else to the end. */
static size_t place_for(const term_list *list, const term *added) {
    size_t after_series = 0, after_measure = 0;
    for (size_t i = 0; i < list->count; i++) {
        const term *old = &list->items[i];
        if (same_series(old, added) && comes_after(old, added))
            return i;
        if (same_series(old, added))
            after_series = i + 1;
        if (old->measure == added->measure)
            after_measure = i + 1;
    }
    return after_series ? after_series : after_measure ? after_measure : list->count;
}

static void add_term(term_list *list, term added) {
    if (has_term(list, &added) || list->count == MOST_TERMS_SHOWN)
        return;
    const size_t place = place_for(list, &added);
    memmove(list->items + place + 1, list->items + place, (list->count - place) * sizeof *list->items);
    list->items[place] = added;
    list->count++;
}

/* One value, or the range over each M. */
static void write_value(FILE *stream, const check *stated, const term *part) {
    const char *unit = part->measure == FIELD_SIZE ? "K" : "";
    double low = NAN, high = NAN;
    for (size_t i = 0; i < stated->sizes->count; i++) {
        selector wanted = part->wanted;
        wanted.m = wanted.m > 0 ? wanted.m : stated->sizes->items[i];
        low = fmin(low, mean_of(stated->set, wanted, part->measure));
        high = fmax(high, mean_of(stated->set, wanted, part->measure));
    }
    fprintf(stream, "%.2f%s", low, unit);
    if (round(100 * high) != round(100 * low))
        fprintf(stream, " to %.2f%s", high, unit);
}

static bool is_at_multiple_of_k(const term *part, const term *model) {
    return part->wanted.file == FILE_K && part->wanted.setting == model->wanted.setting &&
           part->wanted.m == model->wanted.m;
}

/* Whether the terms come in pairs, each of which gives one series at the same two multiples of K. */
static bool is_change_with_k(const term_list *list) {
    const term *first_from = &list->items[0], *first_to = &list->items[1];
    if (list->count % 2 != 0 || first_from->wanted.m != first_to->wanted.m)
        return false;
    for (size_t i = 0; i < list->count; i += 2) {
        const term *from = &list->items[i], *to = &list->items[i + 1];
        if (!same_series(from, to) || !is_at_multiple_of_k(from, first_from) || !is_at_multiple_of_k(to, first_to))
            return false;
    }
    return true;
}

static void write_series_name(FILE *stream, const term *part, const term *previous) {
    if (previous && previous->measure == part->measure)
        fputs(", ", stream);
    else
        fprintf(stream, "%s%s: ", previous ? "; " : "", measure_name(part->measure));
    if (!previous || !same_series(previous, part)) {
        write_markdown(stream, part->wanted.method);
        fputc(' ', stream);
    }
}

static void write_changes_with_k(FILE *stream, const check *stated, const term_list *list) {
    fprintf(stream, "from %gK to %gK rows, ", list->items[0].wanted.setting, list->items[1].wanted.setting);
    for (size_t i = 0; i < list->count; i += 2) {
        write_series_name(stream, &list->items[i], i ? &list->items[i - 1] : NULL);
        write_value(stream, stated, &list->items[i]);
        fputs(" → ", stream);
        write_value(stream, stated, &list->items[i + 1]);
    }
}

void write_claim_values(FILE *stream, claim stated) {
    term_list list = {0};
    for (size_t i = 0; i < stated.check_count; i++)
        for (size_t j = 0; j < stated.checks[i].term_count; j++) {
            term part = stated.checks[i].terms[j];
            part.wanted.m = part.wanted.m > 0 ? part.wanted.m : stated.checks[i].m;
            add_term(&list, part);
        }
    const numbers *sizes = stated.checks->sizes;
    bool must_name_m = false;
    for (size_t i = 0; i < list.count; i++)
        must_name_m |= list.items[i].wanted.m != list.items[0].wanted.m ||
                       (list.items[i].wanted.m > 0 && list.items[i].wanted.m != sizes->items[sizes->count - 1]);
    if (!must_name_m && is_change_with_k(&list)) {
        write_changes_with_k(stream, stated.checks, &list);
        return;
    }
    for (size_t i = 0; i < list.count; i++) {
        const term *part = &list.items[i];
        write_series_name(stream, part, i ? part - 1 : NULL);
        write_value(stream, stated.checks, part);
        write_size_told(stream, part);
        if (must_name_m && part->wanted.m > 0)
            fprintf(stream, " at M = %g", part->wanted.m);
    }
}

void write_verdict_cell(FILE *stream, judgement judged) {
    const bool failed =
        judged.found == NOT_REPRODUCED || judged.found == FAILS_WITH_STAND_IN || judged.found == DEPENDS_ON_EMBEDDING;
    fprintf(stream, failed ? "| **%s**" : "| %s", verdict_name(judged.found));
    if (judged.embedding_count > 1)
        fprintf(stream, "; holds in %zu of %zu embeddings", judged.holding_count, judged.embedding_count);
    fputc(' ', stream);
}

const char *data_title(const check *stated) {
    return stated->set ? stated->set->title : stated->dataset;
}
