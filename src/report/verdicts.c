/* Judging claims, in every equivalent embedding that the results hold. */
#include <math.h>

#include "report/claims.h"

enum { NOT_MIRRORED = 0 }; /* mirrors count from 1 */

const char *verdict_name(verdict found) {
    static const char *const names[VERDICT_COUNT] = {[REPRODUCED] = "reproduced",
                                                     [DEPENDS_ON_EMBEDDING] = "depends on the embedding",
                                                     [NOT_REPRODUCED] = "not reproduced",
                                                     [HOLDS_WITH_STAND_IN] = "holds with the stand-in",
                                                     [FAILS_WITH_STAND_IN] = "does not hold with the stand-in",
                                                     [NOT_MEASURED] = "not measured"};
    return names[found];
}

/* How far inside the accepted range a value is. The slack absorbs the rounding of the range's ends. */
static double margin(const check *stated, double value) {
    return fmin(value - stated->low, stated->high - value) + 1e-9;
}

/* Turns a selector of the unmirrored results into one for a mirror. False if the results cannot say.
 *
 * The methods that are told K go by distances and angles, which a mirror keeps, so their unmirrored rows stand for
 * it. That does not hold when they are told the scan's size. */
static bool select_in_mirror(const result_set *set, size_t mirror, selector *wanted) {
    const selector mirrored = {FILE_MIRROR, wanted->method, wanted->m, (double)mirror, wanted->label};
    if (wanted->file == FILE_SUMMARY && next_record(set, mirrored, NULL)) {
        *wanted = mirrored;
        return true;
    }
    return wanted->file != FILE_EQUAL_SIZE && mean_of(set, *wanted, FIELD_TOLD_K) == 1;
}

static void measure_at(const check *stated, const result_set *set, size_t mirror, double m, finding *found) {
    double value = 0, variance = 0;
    for (size_t i = 0; i < stated->term_count; i++) {
        const term *part = &stated->terms[i];
        selector wanted = part->wanted;
        wanted.m = wanted.m > 0 ? wanted.m : m;
        if (mirror != NOT_MIRRORED && !select_in_mirror(set, mirror, &wanted))
            return;
        value += part->factor * mean_of(set, wanted, part->measure);
        variance += pow(part->factor * spread_of(set, wanted, part->measure), 2);
    }
    if (isnan(value))
        return;
    if (found->size_count++ == 0 || margin(stated, value) < margin(stated, found->worst)) {
        found->worst = value;
        found->worst_spread = sqrt(variance);
        found->worst_m = m;
    }
    found->miss_count += margin(stated, value) < 0;
}

static finding measure_in(const check *stated, const result_set *set, size_t mirror) {
    finding found = {.worst = NAN, .worst_spread = NAN, .worst_m = NAN};
    for (size_t i = 0; set && i < stated->sizes->count; i++)
        if (stated->m == 0 || stated->m == stated->sizes->items[i])
            measure_at(stated, set, mirror, stated->sizes->items[i], &found);
    return found;
}

finding measure_check(const check *stated) {
    return measure_in(stated, stated->set, NOT_MIRRORED);
}

/* An embedding counts only if it gives every figure that the main one gives. */
static void add_embedding(claim stated, const result_set *set, size_t mirror, judgement *so_far) {
    bool holds = true;
    for (size_t i = 0; i < stated.check_count; i++) {
        const finding found = measure_in(&stated.checks[i], set, mirror);
        if (found.size_count == 0 || found.size_count < measure_check(&stated.checks[i]).size_count)
            return;
        holds &= found.miss_count == 0;
    }
    so_far->embedding_count++;
    so_far->holding_count += holds;
}

judgement judge_claim(claim stated) {
    const result_set *original = stated.checks->set;
    judgement result = {.found = NOT_MEASURED};
    add_embedding(stated, original, NOT_MIRRORED, &result);
    if (!original || result.embedding_count == 0)
        return result;
    result.holds_in_main = result.holding_count == 1;
    for (const result_set *set = original; set; set = set->next_embedding) {
        if (set != original)
            add_embedding(stated, set, NOT_MIRRORED, &result);
        for (size_t mirror = 1; mirror <= set->mirror_count; mirror++)
            add_embedding(stated, set, mirror, &result);
    }
    if (*original->stand_in)
        result.found = result.holds_in_main ? HOLDS_WITH_STAND_IN : FAILS_WITH_STAND_IN;
    else if (result.holding_count == result.embedding_count)
        result.found = REPRODUCED;
    else
        result.found = result.holding_count ? DEPENDS_ON_EMBEDDING : NOT_REPRODUCED;
    return result;
}
