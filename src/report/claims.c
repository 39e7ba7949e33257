/* Reading a claims file. */
#include "report/claims.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

static kin_status set_measure(term *part, const char *word, kin_error *error) {
    static const struct {
        const char *name;
        field which;
    } measures[] = {
        {"precision", FIELD_PRECISION},
        {"recall", FIELD_RECALL},
        {"f1", FIELD_F1},
        {"size", FIELD_SIZE},
        {"average_precision", FIELD_AVERAGE_PRECISION},
        {"f1_at_k", FIELD_F1_AT_K},
    };
    const char *names[KIN_COUNT(measures)];
    for (size_t i = 0; i < KIN_COUNT(measures); i++)
        names[i] = measures[i].name;
    const size_t nearest = kin_nearest_word(word, names, KIN_COUNT(names));
    if (strcmp(word, names[nearest]) != 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "there is no measure '%s'; the nearest is '%s'", word, names[nearest]);
    part->measure = measures[nearest].which;
    return KIN_OK;
}

/* Reads a word such as "k=0.5". */
static bool parse_assignment(const char *word, const char *prefix, double *value) {
    return strncmp(word, prefix, strlen(prefix)) == 0 && kin_parse_real(word + strlen(prefix), value);
}

/* A term's words come in this order: any factors, the measure, the method, and then what selects its results. */
static kin_status add_word(term *part, const char *word, kin_error *error) {
    double factor = 0;
    if (part->measure == FIELD_NONE && kin_parse_real(word, &factor))
        part->factor *= factor;
    else if (part->measure == FIELD_NONE)
        return set_measure(part, word, error);
    else if (!part->wanted.method)
        part->wanted.method = word;
    else if (strcmp(word, "equal-size") == 0)
        part->wanted.file = FILE_EQUAL_SIZE;
    else if (parse_assignment(word, "k=", &part->wanted.setting) && part->wanted.setting > 0)
        part->wanted.file = FILE_K;
    else if (!parse_assignment(word, "m=", &part->wanted.m) || part->wanted.m < 1)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "'%s' is none of m=M, k=MULTIPLE, equal-size, + and -", word);
    return KIN_OK;
}

static kin_status parse_formula(check *stated, const char *label, kin_error *error) {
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
    for (size_t i = 0; i < stated->term_count; i++) {
        stated->terms[i].wanted.label = *label ? label : NULL;
        if (!stated->terms[i].wanted.method)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "each term of '%s' needs a measure and a method", stated->formula);
    }
    return KIN_OK;
}

static kin_status read_check(const sheet *table, size_t row, check *stated, kin_error *error) {
    *stated = (check){.dataset = sheet_cell(table, row, "dataset"),
                      .statement = sheet_cell(table, row, "claim"),
                      .formula = sheet_cell(table, row, "figure"),
                      .note = sheet_cell(table, row, "note"),
                      .wording = sheet_cell(table, row, "check"),
                      .reason = sheet_cell(table, row, "reason"),
                      .link = sheet_cell(table, row, "link")};
    const char *m = sheet_cell(table, row, "m");
    if (strcmp(m, "each") != 0 && (!kin_parse_real(m, &stated->m) || stated->m < 1))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "m is '%s', neither a number of examples nor 'each'", m);
    double tolerance = 0;
    KIN_TRY(sheet_number(table, row, "low", &stated->low, error));
    KIN_TRY(sheet_number(table, row, "high", &stated->high, error));
    KIN_TRY(sheet_number(table, row, "tolerance", &tolerance, error));
    if ((isnan(stated->low) && isnan(stated->high)) || stated->low > stated->high || tolerance < 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "give low, high or both, in that order, and no negative tolerance");
    tolerance = isnan(tolerance) ? 0 : tolerance;
    stated->low = isnan(stated->low) ? -INFINITY : stated->low - tolerance;
    stated->high = isnan(stated->high) ? INFINITY : stated->high + tolerance;
    return parse_formula(stated, sheet_cell(table, row, "class"), error);
}

static bool same_data_set(const check *a, const check *b) {
    return strcmp(a->dataset, b->dataset) == 0;
}

static bool same_claim(const check *a, const check *b) {
    return same_data_set(a, b) && strcmp(a->statement, b->statement) == 0;
}

/* The place after the last earlier check that is alike in this way, or 0 if there is none. */
static size_t place_after_alike(const check *checks, size_t index, bool (*alike)(const check *, const check *)) {
    size_t place = index;
    while (place > 0 && !alike(&checks[place - 1], &checks[index]))
        place--;
    return place;
}

/* Moves each check up behind the earlier ones of its claim, or else of its data set. */
static void gather_checks(claim_list *list) {
    for (size_t i = 1; i < list->check_count; i++) {
        const check moved = list->checks[i];
        size_t place = place_after_alike(list->checks, i, same_claim);
        if (place == 0)
            place = place_after_alike(list->checks, i, same_data_set);
        if (place == 0)
            continue;
        memmove(list->checks + place + 1, list->checks + place, (i - place) * sizeof moved);
        list->checks[place] = moved;
    }
}

static void list_claims(claim_list *list) {
    for (size_t i = 0; i < list->check_count; i++) {
        if (i == 0 || !same_claim(&list->checks[i], &list->checks[i - 1]))
            list->claims[list->count++] = (claim){.checks = &list->checks[i]};
        list->claims[list->count - 1].check_count++;
    }
}

kin_status claims_read(const char *path, const study *all, claim_list *list, kin_error *error) {
    *list = (claim_list){0};
    KIN_TRY(sheet_read(path, "dataset, claim, figure, m, low, high, tolerance", &list->table, error));
    list->checks = kin_allocate_zeros(list->table.rows, sizeof *list->checks);
    list->claims = kin_allocate(list->table.rows, sizeof *list->claims);
    if (!list->checks || !list->claims)
        return KIN_FAIL_MEMORY(error);
    for (size_t row = 0; row < list->table.rows; row++) {
        check *stated = &list->checks[list->check_count++];
        KIN_TRY(sheet_blame(path, row, read_check(&list->table, row, stated, error), error));
        const collection *home = NULL;
        stated->set = find_set(all, stated->dataset, &home);
        stated->sizes = stated->set ? &home->sizes : NULL;
    }
    gather_checks(list);
    list_claims(list);
    return KIN_OK;
}

void claims_free(claim_list *list) {
    for (size_t i = 0; i < list->check_count; i++)
        kin_free_at(&list->checks[i].words);
    kin_free_at(&list->checks);
    kin_free_at(&list->claims);
    sheet_free(&list->table);
}
