/* The posterior comes from expectation propagation (Minka 2001) with a probit likelihood.
 *
 * With the inducing rows' covariance matrix K = L L', a row with the covariances k has the coordinates c = inverse(L)
 * k. Its latent value is its prior mean plus w.c, where w is standard normal before any answer. The variance that c
 * leaves out counts as noise in that row's answer (Naish-Guzman and Holden 2007). Where all known rows are inducing, it
 * leaves out next to nothing. */
#include "contrast/classifier.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/lapack.h"
#include "graph/points.h"

enum { MOST_SWEEPS = 12 };
static const double jitter = 0.25; /* on the diagonal of K, which copies among the known rows make singular */
static const double damping = 0.75, settled_change = 0.05; /* a change is in standard deviations of the posterior */
static const double log_odds_per_deviation = 2.36, log_odds_offset = -0.25;

/* A known row, with the Gaussian factor that stands in for its answer's likelihood. */
typedef struct {
    int sign; /* 1 for a yes, -1 for a no, and 0 for a pinned row, whose factor never changes */
    double prior_mean, noise;
    double precision, shift; /* the factor is exp(shift x - precision x^2 / 2), where x = w.c */
    double mean, variance;   /* of x under the posterior */
} site;

typedef struct {
    size_t count, size; /* of the known rows, and of the inducing ones */
    site *sites;
    double *prior_factor;     /* L */
    double *coordinates;      /* [count][size] */
    double *posterior_factor; /* the Cholesky factor of the precision matrix of w */
    double *mean;             /* of w */
    double *scratch;          /* as large as `coordinates` */
} posterior;

static void free_posterior(posterior *fit) {
    free(fit->sites);
    free(fit->prior_factor);
    free(fit->coordinates);
    free(fit->posterior_factor);
    free(fit->mean);
    free(fit->scratch);
}

/* The rows known as yes and the others share the places, and the rarer kind gets up to half. Within each kind, the rows
 * are evenly spread. */
static void choose_inducing(const float *features, const kin_knowledge *known, size_t count,
                            kin_classifier *classifier) {
    const size_t width = classifier->covariance->width, size = classifier->count;
    size_t totals[2] = {0}, places[2], credits[2] = {0}, chosen = 0;
    for (size_t i = 0; i < count; i++)
        totals[known[i] == KIN_KNOWN_YES]++;
    const bool rarer = totals[true] < totals[false];
    places[rarer] = kin_min(totals[rarer], size / 2);
    places[!rarer] = size - places[rarer];
    for (size_t i = 0; i < count; i++) {
        const bool yes = known[i] == KIN_KNOWN_YES;
        credits[yes] += places[yes];
        if (credits[yes] >= totals[yes]) {
            credits[yes] -= totals[yes];
            memcpy(classifier->anchors + chosen++ * width, features + i * width, width * sizeof *features);
        }
    }
}

/* Multiplies each of `count` rows by the inverse of a lower triangular factor. */
static void solve_rows(const double *factor, size_t size, double *rows, size_t count) {
    cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, (int)count, (int)size, 1, factor,
                (int)size, rows, (int)size);
}

/* Rounding can make the matrix of rows that lie far out indefinite, so the jitter grows until it is not. */
static kin_status factor_prior(const kin_classifier *classifier, posterior *fit, kin_error *error) {
    const size_t size = fit->size;
    KIN_OWNED float *gram = kin_covariance_among(classifier->covariance, classifier->anchors, size);
    if (!gram)
        return KIN_FAIL_MEMORY(error);
    for (int attempt = 0; attempt < 10; attempt++) {
        for (size_t row = 0; row < size; row++)
            for (size_t column = 0; column < size; column++)
                fit->prior_factor[row * size + column] =
                    gram[row * classifier->pitch + column] + (row == column ? jitter * pow(4, attempt) : 0);
        if (kin_cholesky(fit->prior_factor, size))
            return KIN_OK;
    }
    return KIN_FAIL(error, KIN_ERROR_INPUT, "the answered rows hold numbers that are too large to compare");
}

static kin_status place_sites(const kin_classifier *classifier, const float *features, const kin_knowledge *known,
                              posterior *fit, kin_error *error) {
    const kin_covariance *covariance = classifier->covariance;
    const size_t size = fit->size;
    KIN_OWNED float *cross = kin_allocate_zeros(fit->count, 2 * classifier->pitch * sizeof *cross);
    if (!cross)
        return KIN_FAIL_MEMORY(error);
    kin_covariance_between(covariance, features, fit->count, classifier->anchors, size, cross);
    for (size_t i = 0; i < fit->count; i++)
        for (size_t j = 0; j < size; j++)
            fit->coordinates[i * size + j] = cross[i * classifier->pitch + j];
    solve_rows(fit->prior_factor, size, fit->coordinates, fit->count);
    for (size_t i = 0; i < fit->count; i++) {
        const float *own = features + i * covariance->width;
        const double *coordinates = fit->coordinates + i * size;
        const double variance = cblas_ddot((int)size, coordinates, 1, coordinates, 1);
        fit->sites[i] = (site){
            .sign = known[i] == KIN_PINNED      ? 0
                    : known[i] == KIN_KNOWN_YES ? 1
                                                : -1,
            .precision = known[i] == KIN_PINNED ? 1.0 / KIN_PIN_VARIANCE : 0,
            .prior_mean = kin_features_prior_mean(covariance, own),
            .noise = KIN_ANSWER_VARIANCE + fmax(kin_covariance_variance() - variance, 0),
            .variance = fmax(variance, 1e-9),
        };
    }
    return KIN_OK;
}

/* Moves the factor towards the one that gives the posterior the mean and variance that the true likelihood would. The
 * cavity is the posterior without this factor. */
static void update_site(site *each) {
    const double cavity_variance = 1 / fmax(1 / each->variance - each->precision, 1e-9);
    const double cavity_mean = (each->mean / each->variance - each->shift) * cavity_variance;
    const double deviation = sqrt(each->noise + cavity_variance);
    const double margin = each->sign * (each->prior_mean + cavity_mean) / deviation;
    const double ratio = (1 - 2 * KIN_SLIP_CHANCE) * exp(-margin * margin / 2) / sqrt(2 * M_PI) /
                         (KIN_SLIP_CHANCE + (1 - 2 * KIN_SLIP_CHANCE) * erfc(-margin / M_SQRT2) / 2);
    /* The slope and the curvature of the log likelihood. An answer that looks like a slip may not add variance. */
    const double slope = each->sign * ratio / deviation;
    const double curvature = fmax(ratio * (margin + ratio), 1e-4) / (deviation * deviation);
    const double left = 1 - curvature * cavity_variance;
    each->precision += damping * (curvature / left - each->precision);
    each->shift += damping * ((slope + curvature * cavity_mean) / left - each->shift);
}

/* Computes the posterior of w from the factors. Its precision matrix is the identity plus a sum of squares. */
static void combine_sites(posterior *fit) {
    const int size = (int)fit->size;
    memset(fit->mean, 0, fit->size * sizeof *fit->mean);
    for (size_t i = 0; i < fit->count; i++) {
        const double *coordinates = fit->coordinates + i * fit->size, root = sqrt(fit->sites[i].precision);
#pragma omp simd
        for (size_t j = 0; j < fit->size; j++) {
            fit->scratch[i * fit->size + j] = root * coordinates[j];
            fit->mean[j] += fit->sites[i].shift * coordinates[j];
        }
    }
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, size, (int)fit->count, 1, fit->scratch, size, 0,
                fit->posterior_factor, size);
    for (size_t j = 0; j < fit->size; j++)
        fit->posterior_factor[j * fit->size + j] += 1;
    kin_cholesky(fit->posterior_factor, fit->size);
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, size, fit->posterior_factor, size, fit->mean, 1);
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, size, fit->posterior_factor, size, fit->mean, 1);
}

/* Sets each site's mean, and returns the root mean square of the changes. */
static double update_means(posterior *fit) {
    double squares = 0;
    for (size_t i = 0; i < fit->count; i++) {
        site *each = &fit->sites[i];
        const double mean = cblas_ddot((int)fit->size, fit->coordinates + i * fit->size, 1, fit->mean, 1);
        squares += pow(mean - each->mean, 2) / (each->variance + each->noise);
        each->mean = mean;
    }
    return sqrt(squares / (double)fit->count);
}

static void update_variances(posterior *fit) {
    memcpy(fit->scratch, fit->coordinates, fit->count * fit->size * sizeof *fit->scratch);
    solve_rows(fit->posterior_factor, fit->size, fit->scratch, fit->count);
    for (size_t i = 0; i < fit->count; i++) {
        const double *solved = fit->scratch + i * fit->size;
        fit->sites[i].variance = fmax(cblas_ddot((int)fit->size, solved, 1, solved, 1), 1e-9);
    }
}

static kin_status propagate(posterior *fit, const int *stop_flag, kin_error *error) {
    for (size_t sweep = 1;; sweep++) {
        KIN_TRY(kin_fail_if_stopped(stop_flag, error));
        for (size_t i = 0; i < fit->count; i++)
            if (fit->sites[i].sign != 0)
                update_site(&fit->sites[i]);
        combine_sites(fit);
        if (update_means(fit) < settled_change || sweep == MOST_SWEEPS)
            return KIN_OK;
        update_variances(fit);
    }
}

/* With the posterior factor P, the weights are inverse(L') w, and the reduction is inverse(L L') - inverse(L P P' L').
 */
static kin_status store_posterior(posterior *fit, kin_classifier *classifier, kin_error *error) {
    const size_t size = fit->size;
    const int order = (int)size;
    double *inverse = fit->scratch; /* row j is the inverse's column j */
    KIN_OWNED double *reduction = kin_allocate(size, size * sizeof *reduction);
    if (!reduction)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < size * size; i++)
        inverse[i] = i % (size + 1) == 0;
    solve_rows(fit->prior_factor, size, inverse, size);
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, order, order, 1, inverse, order, 0, reduction, order);
    solve_rows(fit->posterior_factor, size, inverse, size);
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, order, order, -1, inverse, order, 1, reduction, order);
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, order, fit->prior_factor, order, fit->mean, 1);
    for (size_t row = 0; row < size; row++) {
        classifier->weights[row] = (float)fit->mean[row];
        for (size_t column = 0; column < size; column++)
            classifier->reduction[row * classifier->pitch + column] =
                (float)reduction[kin_max(row, column) * size + kin_min(row, column)];
    }
    return KIN_OK;
}

kin_status kin_classifier_fit(const kin_covariance *covariance, const float *features, const kin_knowledge *known,
                              size_t count, kin_classifier *classifier, kin_error *error) {
    const size_t size = kin_min(count, KIN_MOST_INDUCING), pitch = kin_kernel_pitch(size);
    *classifier = (kin_classifier){
        .covariance = covariance,
        .count = size,
        .pitch = pitch,
        .anchors = kin_allocate(size, covariance->width * sizeof(float)),
        .weights = kin_allocate(size, sizeof(float)),
        .reduction = kin_allocate(size, pitch * sizeof(float)),
    };
    KIN_CLEANUP(free_posterior)
    posterior fit = {
        .count = count,
        .size = size,
        .sites = kin_allocate(count, sizeof(site)),
        .prior_factor = kin_allocate(size, size * sizeof(double)),
        .coordinates = kin_allocate(count, size * sizeof(double)),
        .posterior_factor = kin_allocate_zeros(size, size * sizeof(double)),
        .mean = kin_allocate(size, sizeof(double)),
        .scratch = kin_allocate(count, size * sizeof(double)),
    };
    if (!classifier->anchors || !classifier->weights || !classifier->reduction || !fit.sites || !fit.prior_factor ||
        !fit.coordinates || !fit.posterior_factor || !fit.mean || !fit.scratch)
        return KIN_FAIL_MEMORY(error);
    choose_inducing(features, known, count, classifier);
    KIN_TRY(factor_prior(classifier, &fit, error));
    kin_features_anchor(covariance, classifier->anchors, size);
    KIN_TRY(place_sites(classifier, features, known, &fit, error));
    KIN_TRY(propagate(&fit, covariance->examples->problem->options->stop_flag, error));
    return store_posterior(&fit, classifier, error);
}

void kin_classifier_free(kin_classifier *classifier) {
    free(classifier->anchors);
    free(classifier->weights);
    free(classifier->reduction);
}

/* Fills the first half of `scratch` with the rows' covariances with the inducing rows, and the second half with their
 * products with the reduction. */
static void compare_with_inducing(const kin_classifier *classifier, const float *features, size_t count,
                                  float *scratch) {
    const int size = (int)classifier->count, pitch = (int)classifier->pitch;
    kin_covariance_between(classifier->covariance, features, count, classifier->anchors, classifier->count, scratch);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)count, size, size, 1, scratch, pitch,
                classifier->reduction, pitch, 0, scratch + count * classifier->pitch, pitch);
}

double kin_log_odds_of_margin(double margin) {
    return log_odds_offset + log_odds_per_deviation * margin;
}

void kin_classifier_predict(const kin_classifier *classifier, const float *features, size_t count, float *scratch,
                            float *log_odds) {
    const kin_covariance *covariance = classifier->covariance;
    const int size = (int)classifier->count;
    compare_with_inducing(classifier, features, count, scratch);
    for (size_t i = 0; i < count; i++) {
        const float *own = features + i * covariance->width;
        const float *cross = scratch + i * classifier->pitch, *reduced = cross + count * classifier->pitch;
        const double mean =
            kin_features_prior_mean(covariance, own) + cblas_sdot(size, cross, 1, classifier->weights, 1);
        const double variance = fmaxf(kin_covariance_variance() - cblas_sdot(size, cross, 1, reduced, 1), 0);
        log_odds[i] = (float)kin_log_odds_of_margin(mean / sqrt(KIN_ANSWER_VARIANCE + variance));
    }
}

float *kin_classifier_covariance(const kin_classifier *classifier, const float *features, size_t count) {
    const int pitch = (int)classifier->pitch;
    KIN_OWNED float *scratch = kin_allocate_zeros(count, kin_classifier_scratch(classifier) * sizeof *scratch);
    float *matrix = scratch ? kin_covariance_among(classifier->covariance, features, count) : NULL;
    if (!matrix)
        return NULL;
    compare_with_inducing(classifier, features, count, scratch);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)count, (int)classifier->count, -1, scratch,
                pitch, scratch + count * classifier->pitch, pitch, 1, matrix, (int)kin_kernel_pitch(count));
    return matrix;
}
