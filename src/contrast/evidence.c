/* docs/methods.md lists the terms. Their order is that of the network's weights, so after any change here, run
 * `make fit`. The small numbers that are added before a logarithm keep it finite. */
#include "contrast/evidence.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

static const double softness = 3;       /* how quickly, in log odds of the rank, a row goes from inside to outside */
static const double stray_share = 0.05; /* of examples that lie anywhere in the ranking */

typedef struct {
    const kin_profile *profile;
    size_t example_count;
    double places[KIN_MOST_FITTED]; /* the log odds of each held-out example's rank */
} source;

static double clamped(double value, double low, double high) {
    return fmin(fmax(value, low), high);
}

static double log_odds_of(const kin_profile *profile, double rows) {
    return log(rows / (profile->total_rows + 1 - fmin(rows, profile->total_rows)));
}

static double regression_sum(const kin_size *size) {
    return size->regression_sum;
}

static double log_walk_sum(const kin_size *size) {
    return size->log_walk_sum;
}

/* The mean of a summed quantity over the rows from `before` sizes before size i to `after` sizes after it. Where that
 * is no row at all, the stretch begins earlier. */
static double mean_around(const kin_profile *profile, double (*sum)(const kin_size *), size_t i, size_t before,
                          size_t after) {
    const kin_size *last = &profile->sizes[kin_min(i + after, profile->count - 1)];
    size_t preceding = i + 1 - kin_min(before, i + 1); /* how many sizes end at or before the stretch's beginning */
    while (preceding > 0 && profile->sizes[preceding - 1].rows >= last->rows)
        preceding--;
    const kin_size *first = preceding ? &profile->sizes[preceding - 1] : &(kin_size){0};
    return (sum(last) - sum(first)) / (last->rows - first->rows);
}

/* The mean regression score inside size i, less that of all rows. */
static double regression_lead(const kin_profile *profile, size_t i) {
    return fmax(profile->sizes[i].regression_sum / profile->sizes[i].rows, 1e-3 * profile->regression_std);
}

/* ---- The curves. Each is high where a set is likely to end. ---- */

static double isolation(const source *from, size_t i) {
    return -log(from->profile->sizes[i].conductance + 0.01);
}

static double separation(const source *from, size_t i) {
    return log(from->profile->sizes[i].separation + 0.001);
}

static double agreement(const source *from, size_t i) {
    return log(from->profile->sizes[i].agreement + 0.05);
}

static double regression_fall(const source *from, size_t i) {
    const kin_profile *profile = from->profile;
    const double fall = mean_around(profile, regression_sum, i, 1, 0) - mean_around(profile, regression_sum, i, 0, 1);
    return log(fmax(fall, 0) / regression_lead(profile, i) + 0.03);
}

static double walk_fall(const source *from, size_t i) {
    const kin_profile *profile = from->profile;
    return log(fmax(mean_around(profile, log_walk_sum, i, 2, 0) - mean_around(profile, log_walk_sum, i, 0, 2), 0) +
               0.05);
}

/* The chance that a set which ends at the log odds `end` holds a held-out example. */
static double holds(const source *from, double end, size_t example) {
    return 1 / (1 + exp(softness * (from->places[example] - end)));
}

/* The mean log likelihood of the held-out examples' ranks, if examples lie evenly in a set of this size. */
static double likelihood(const source *from, size_t i) {
    const double rows = from->profile->sizes[i].rows, share = rows / from->profile->total_rows;
    const double end = log_odds_of(from->profile, rows);
    double sum = 0;
    for (size_t example = 0; example < from->example_count; example++)
        sum += log((1 - stray_share) * holds(from, end, example) / share + stray_share);
    return sum / (double)kin_max(from->example_count, 1);
}

static double (*const curves[KIN_CURVES])(const source *, size_t) = {isolation,       separation, agreement,
                                                                     regression_fall, walk_fall,  likelihood};

/* How far each value stands above a Gaussian-weighted mean of its neighbours, `width` sizes wide. */
static void find_peaks(const double *values, size_t count, double width, size_t term, kin_evidence *evidence) {
    double weights[KIN_MOST_SIZES];
    for (size_t i = 0; i < count; i++)
        weights[i] = exp(-0.5 * pow((double)i / width, 2));
    for (size_t i = 0; i < count; i++) {
        double sum = 0, total = 0;
        for (size_t other = 0; other < count; other++) {
            sum += weights[i > other ? i - other : other - i] * values[other];
            total += weights[i > other ? i - other : other - i];
        }
        evidence->terms[i][term] = (float)(values[i] - sum / total);
    }
}

/* The views of a curve: its value, how far that stands above its near and its wider neighbourhood, and how far it
 * falls short of the best at a smaller size and at a larger one. */
enum { VALUE, NEAR_PEAK, WIDE_PEAK, BELOW_SMALLER, BELOW_LARGER };
_Static_assert(BELOW_LARGER + 1 == KIN_VIEWS, "every view has a term");

static void view_curve(const double *values, size_t count, size_t first_term, kin_evidence *evidence) {
    double best_smaller = -INFINITY, best_larger = -INFINITY;
    find_peaks(values, count, 1.5, first_term + NEAR_PEAK, evidence);
    find_peaks(values, count, 4, first_term + WIDE_PEAK, evidence);
    for (size_t i = 0, back = count - 1; i < count; i++, back--) {
        best_smaller = fmax(best_smaller, values[i]);
        best_larger = fmax(best_larger, values[back]);
        evidence->terms[i][first_term + VALUE] = (float)values[i];
        evidence->terms[i][first_term + BELOW_SMALLER] = (float)(best_smaller - values[i]);
        evidence->terms[back][first_term + BELOW_LARGER] = (float)(best_larger - values[back]);
    }
}

/* From -1 if a set that ends at the log odds `end` holds no held-out example to 1 if it holds all. 0 without any. */
static double held_balance(const source *from, double end) {
    double sum = 0;
    for (size_t example = 0; example < from->example_count; example++)
        sum += 2 * holds(from, end, example) - 1;
    return sum / (double)kin_max(from->example_count, 1);
}

static void add_plain_terms(const kin_ranking *ranking, const source *from, size_t i, float *terms) {
    const kin_profile *profile = from->profile;
    const double examples = (double)ranking->pool->model->examples.count, rows = profile->sizes[i].rows;
    const double end = log_odds_of(profile, rows), level = mean_around(profile, regression_sum, i, 1, 1);
    double mean_place = from->example_count ? 0 : end, last_place = from->example_count ? -INFINITY : end;
    for (size_t example = 0; example < from->example_count; example++) {
        mean_place += from->places[example] / examples;
        last_place = fmax(last_place, from->places[example]);
    }
    const double plain[KIN_PLAIN_TERMS] = {
        fmax(end, -9),
        rows / profile->total_rows,
        log(fmin(rows, 10000)),
        1 / sqrt(rows),
        log(1 + examples / rows),
        log(fmin(examples, 64)),
        1 / examples,
        ranking->walk_share,
        profile->sizes[i].separation,
        clamped(level / regression_lead(profile, i), -2, 2),
        log(clamped(level / profile->regression_std, 0, 20) + 0.5),
        held_balance(from, end - 1),
        held_balance(from, end),
        held_balance(from, end + 1),
        clamped(end - mean_place, -5, 5),
        clamped(end - last_place, -4, 4),
        log(1 + fmin(profile->sizes[i].cliff, 10000) / 10),
    };
    for (size_t term = 0; term < KIN_PLAIN_TERMS; term++)
        terms[term] = (float)plain[term];
}

kin_status kin_evidence_gather(const kin_ranking *ranking, kin_evidence *evidence, kin_error *error) {
    const kin_profile *profile = &evidence->profile;
    KIN_TRY(kin_profile_measure(ranking, &evidence->profile, error));
    const size_t examples = ranking->pool->model->examples.count;
    /* A lone example cannot be held out. */
    source from = {.profile = profile, .example_count = examples > 1 ? examples : 0};
    for (size_t example = 0; example < from.example_count; example++)
        from.places[example] = log_odds_of(profile, ranking->held_out[example] + 1);
    for (size_t curve = 0; curve < KIN_CURVES; curve++) {
        double values[KIN_MOST_SIZES];
        for (size_t i = 0; i < profile->count; i++)
            values[i] = curves[curve](&from, i);
        view_curve(values, profile->count, curve * KIN_VIEWS, evidence);
    }
    for (size_t i = 0; i < profile->count; i++)
        add_plain_terms(ranking, &from, i, &evidence->terms[i][KIN_CURVES * KIN_VIEWS]);
    return KIN_OK;
}
