#include "report/claims.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "report/markdown.h"

enum { MOST_TERMS = 8 };

typedef enum { REPRODUCED, NOT_REPRODUCED, NOT_COMPARABLE, NOT_MEASURED, VERDICT_COUNT } verdict;

static const char *const verdict_names[] = {"reproduced", "not reproduced", "not comparable (stand-in)",
                                            "not measured"};

typedef struct {
    double factor;
    field measure;
    selector wanted;
} term;

typedef struct {
    const char *dataset, *statement, *label, *formula, *note;
    const result_set *set; /* NULL if the results lack it */
    char *words;           /* what the terms' methods point into */
    term terms[MOST_TERMS];
    size_t term_count;
    double m; /* 0 for each M */
    double low, high;
    double worst, worst_spread, worst_m; /* the figure that is nearest to failing, or fails by most */
    size_t size_count, miss_count;
} claim;

typedef struct {
    claim *items;
    size_t count;
} claim_list;

static void free_claims(claim_list *claims) {
    for (size_t i = 0; i < claims->count; i++)
        kin_free_at(&claims->items[i].words);
    kin_free_at(&claims->items);
}

static kin_status add_word(term *part, const char *word, kin_error *error) {
    static const char *const names[] = {"precision", "recall", "f1", "size", "average_precision", "f1_at_k"};
    static const field measures[] = {FIELD_PRECISION,         FIELD_RECALL, FIELD_F1, FIELD_SIZE,
                                     FIELD_AVERAGE_PRECISION, FIELD_F1_AT_K};
    if (!part->measure) {
        double factor = 0;
        const size_t nearest = kin_nearest_word(word, names, KIN_COUNT(names));
        if (kin_parse_real(word, &factor))
            part->factor *= factor;
        else if (strcmp(word, names[nearest]) == 0)
            part->measure = measures[nearest];
        else
            return KIN_FAIL(error, KIN_ERROR_INPUT, "there is no measure '%s'; the nearest is '%s'", word,
                            names[nearest]);
    } else if (!part->wanted.method)
        part->wanted.method = word;
    else if (strcmp(word, "equal-size") == 0)
        part->wanted.file = FILE_EQUAL_SIZE;
    else if (strncmp(word, "k=", 2) == 0 && kin_parse_real(word + 2, &part->wanted.setting) && part->wanted.setting > 0)
        part->wanted.file = FILE_K;
    else if (strncmp(word, "m=", 2) != 0 || !kin_parse_real(word + 2, &part->wanted.m) || part->wanted.m < 1)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "'%s' is none of m=M, k=MULTIPLE, equal-size, + and -", word);
    return KIN_OK;
}

static kin_status parse_formula(claim *stated, kin_error *error) {
    stated->words = strdup(stated->formula);
    if (!stated->words)
        return KIN_FAIL_MEMORY(error);
    stated->terms[stated->term_count++] = (term){.factor = 1};
    char *rest = NULL;
    for (const char *word = strtok_r(stated->words, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        if (strcmp(word, "+") != 0 && strcmp(word, "-") != 0)
            KIN_TRY(add_word(&stated->terms[stated->term_count - 1], word, error));
        else if (stated->term_count < MOST_TERMS)
            stated->terms[stated->term_count++] = (term){.factor = *word == '+' ? 1 : -1};
        else
            return KIN_FAIL(error, KIN_ERROR_INPUT, "a figure has at most %d terms", MOST_TERMS);
    for (size_t i = 0; i < stated->term_count; i++)
        if (!stated->terms[i].wanted.method)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "each term of '%s' needs a measure and a method", stated->formula);
    return KIN_OK;
}

static kin_status read_claim(const sheet *table, size_t row, claim *stated, kin_error *error) {
    *stated = (claim){.dataset = sheet_cell(table, row, "dataset"),
                      .statement = sheet_cell(table, row, "claim"),
                      .label = sheet_cell(table, row, "class"),
                      .formula = sheet_cell(table, row, "figure"),
                      .note = sheet_cell(table, row, "note")};
    const char *m = sheet_cell(table, row, "m");
    if (strcmp(m, "each") != 0 && (!kin_parse_real(m, &stated->m) || stated->m < 1))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "m is '%s', neither a number of examples nor 'each'", m);
    double tolerance = 0;
    KIN_TRY(sheet_number(table, row, "low", &stated->low, error));
    KIN_TRY(sheet_number(table, row, "high", &stated->high, error));
    KIN_TRY(sheet_number(table, row, "tolerance", &tolerance, error));
    if ((isnan(stated->low) && isnan(stated->high)) || stated->low > stated->high || tolerance < 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "give low, high or both, in that order, and no negative tolerance");
    stated->low = fmax(stated->low - fmax(tolerance, 0), -INFINITY); /* fmax and fmin pass over NaN */
    stated->high = fmin(stated->high + fmax(tolerance, 0), INFINITY);
    return parse_formula(stated, error);
}

/* How far inside the accepted range a value is. The slack absorbs the rounding of the range's ends. */
static double margin(const claim *stated, double value) {
    return fmin(value - stated->low, stated->high - value) + 1e-9;
}

static void judge_at(claim *stated, double m) {
    double value = 0, variance = 0;
    for (size_t i = 0; i < stated->term_count; i++) {
        const term *part = &stated->terms[i];
        selector wanted = part->wanted;
        wanted.m = wanted.m > 0 ? wanted.m : m;
        wanted.label = *stated->label ? stated->label : NULL;
        value += part->factor * mean_of(stated->set, wanted, part->measure);
        variance += pow(part->factor * spread_of(stated->set, wanted, part->measure), 2);
    }
    if (isnan(value))
        return;
    if (stated->size_count++ == 0 || margin(stated, value) < margin(stated, stated->worst)) {
        stated->worst = value;
        stated->worst_spread = sqrt(variance);
        stated->worst_m = m;
    }
    stated->miss_count += margin(stated, value) < 0;
}

static void judge(claim *stated, const collection *sets) {
    for (size_t i = 0; i < sets->count; i++)
        if (strcmp(sets->sets[i].name, stated->dataset) == 0)
            stated->set = &sets->sets[i];
    for (size_t i = 0; stated->set && i < sets->sizes.count; i++)
        if (stated->m == 0 || stated->m == sets->sizes.items[i])
            judge_at(stated, sets->sizes.items[i]);
}

static verdict verdict_on(const claim *stated) {
    if (!stated->set || stated->size_count == 0)
        return NOT_MEASURED;
    return *stated->set->stand_in ? NOT_COMPARABLE : stated->miss_count ? NOT_REPRODUCED : REPRODUCED;
}

static void write_claim(FILE *stream, const claim *stated) {
    const verdict found = verdict_on(stated);
    write_text_cell(stream, stated->statement);
    write_text_cell(stream, stated->formula);
    if (isfinite(stated->low) && isfinite(stated->high))
        fprintf(stream, "| %.2f to %.2f ", stated->low, stated->high);
    else
        fprintf(stream, isfinite(stated->low) ? "| ≥ %.2f " : "| ≤ %.2f ",
                isfinite(stated->low) ? stated->low : stated->high);
    write_figure_cell(stream, "%.3f", found == NOT_MEASURED ? NAN : stated->worst);
    if (found != NOT_MEASURED && isfinite(stated->worst_spread))
        fprintf(stream, "± %.3f ", stated->worst_spread);
    if (stated->m > 0)
        fprintf(stream, "| %g ", stated->m);
    else if (found == NOT_MEASURED)
        fputs("| each ", stream);
    else
        fprintf(stream, "| each; worst at %g ", stated->worst_m);
    fprintf(stream, found == NOT_REPRODUCED ? "| **%s**" : "| %s", verdict_names[found]);
    if (found == NOT_COMPARABLE && !stated->miss_count)
        fputs("; in range", stream);
    else if (stated->miss_count && stated->m == 0)
        fprintf(stream, "; out of range at %zu of %zu M", stated->miss_count, stated->size_count);
    else if (found == NOT_COMPARABLE)
        fputs("; out of range", stream);
    fputs(" |\n", stream);
}

static void write_claims_of(FILE *stream, const claim_list *claims, const claim *first) {
    fputs("\n### ", stream);
    write_markdown(stream, first->set ? first->set->title : first->dataset);
    fputs("\n\n| The paper says | Figure | Accepted | Ours | M | Verdict ", stream);
    end_header(stream, 6);
    const claim *end = claims->items + claims->count;
    for (const claim *each = first; each < end; each++)
        if (strcmp(each->dataset, first->dataset) == 0)
            write_claim(stream, each);
    for (const claim *each = first; each < end; each++)
        if (strcmp(each->dataset, first->dataset) == 0 && *each->note) {
            fputs("\nNote: ", stream);
            write_markdown(stream, each->note);
            fputc('\n', stream);
        }
}

kin_status write_verdicts(FILE *stream, const collection *sets, const char *claims_path, kin_error *error) {
    KIN_CLEANUP(sheet_free) sheet table = {0};
    KIN_TRY(sheet_read(claims_path, "dataset, claim, figure, m, low, high, tolerance", &table, error));
    KIN_CLEANUP(free_claims) claim_list claims = {kin_allocate_zeros(table.rows, sizeof(claim)), 0};
    if (!claims.items)
        return KIN_FAIL_MEMORY(error);
    size_t tally[VERDICT_COUNT] = {0};
    for (size_t row = 0; row < table.rows; row++) {
        claim *stated = &claims.items[claims.count++];
        KIN_TRY(sheet_blame(claims_path, row, read_claim(&table, row, stated, error), error));
        judge(stated, sets);
        tally[verdict_on(stated)]++;
    }
    fprintf(stream, "\n## The paper's claims\n\nOf %zu checks", claims.count);
    const char *separator = ": ";
    for (verdict each = 0; each < VERDICT_COUNT; each++)
        if (tally[each]) {
            fprintf(stream, "%s%zu %s", separator, tally[each], verdict_names[each]);
            separator = ", ";
        }
    fputs(".\n\nA check is reproduced if our mean lies in the accepted range, which includes the tolerance. The spread "
          "is the standard deviation over the draws; those of several terms are added as if independent. Sizes and k "
          "are multiples of the true size.\n",
          stream);
    for (size_t i = 0; i < claims.count; i++) {
        size_t first = 0;
        while (strcmp(claims.items[first].dataset, claims.items[i].dataset) != 0)
            first++;
        if (first == i)
            write_claims_of(stream, &claims, &claims.items[i]);
    }
    return KIN_OK;
}
