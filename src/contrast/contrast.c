/* contrast: a ranking learnt from the examples against a sample of the database, cut where the evidence says. */
#include "contrast/contrast.h"

#include <gsl/gsl_cblas.h>
#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "contrast/space.h"

enum { BACKGROUND = 500, BLOCK = 256 };

static size_t choose_size(const kin_hits *hits, const double *ranks, size_t examples) {
    const double n = (double)hits->count;
    double sum = 0, squares = 0, head = 0, top = -INFINITY, mass = 0, moment = 0;
    for (size_t i = 0; i < hits->count; i++)
        sum += hits->items[i].score;
    for (size_t i = 0; i < hits->count; i++)
        squares += (hits->items[i].score - sum / n) * (hits->items[i].score - sum / n);
    if (hits->items[0].score == hits->items[hits->count - 1].score)
        return 0;
    for (size_t size = 1; size < hits->count; size++) {
        head += hits->items[size - 1].score;
        const double k = (double)size, share = k / n, gap = head / k - (sum - head) / (n - k);
        double evidence = 30 * share * (1 - share) * gap * gap / (squares / n), inside = 0;
        for (size_t i = 0; i < examples; i++)
            inside += ranks[i] <= share;
        if (examples > 1)
            evidence += inside * log(0.85 / share) + ((double)examples - inside) * log(0.15 / (1.05 - share));
        const double shrink = evidence > top ? exp(top - evidence) : 1;
        top = fmax(top, evidence);
        mass = mass * shrink + exp(evidence - top);
        moment = moment * shrink + exp(evidence - top) * log(k);
    }
    return (size_t)exp(moment / mass);
}

kin_status kin_contrast(const kin_problem *problem, kin_answer *answer, kin_error *error) {
    KIN_CLEANUP(kin_hits_free) kin_hits sample = {0};
    KIN_OWNED float *vectors = NULL;
    KIN_CLEANUP(kin_space_free) kin_space space = {0};
    KIN_TRY(
        kin_mask_sample(problem->data, problem->background, problem->background_count, BACKGROUND, 0, &sample, error));
    KIN_TRY(kin_hits_fetch(problem->data, &sample, &vectors, error));
    const kin_vectors groups[] = {problem->examples, {vectors, sample.count, 0}, problem->negatives};
    KIN_TRY(kin_space_create(problem, &groups[1], &space, error));
    const size_t examples = groups[0].count, count = examples + groups[1].count + groups[2].count;
    KIN_OWNED float *points = kin_allocate(kin_max(count, BLOCK), space.stride * sizeof *points);
    KIN_OWNED float *anchors = kin_allocate(count, space.stride * sizeof *anchors);
    KIN_OWNED float *kernel = kin_allocate(kin_max(count, BLOCK), count * sizeof *kernel);
    KIN_OWNED float *weights = kin_allocate(count, sizeof *weights);
    KIN_OWNED double *gram = kin_allocate(count, count * sizeof *gram);
    if (!points || !anchors || !kernel || !weights || !gram)
        return KIN_FAIL_MEMORY(error);
    for (size_t group = 0, at = 0; group < KIN_COUNT(groups); group++)
        for (size_t i = 0; i < groups[group].count; i++, at++)
            kin_space_place(&space, groups[group].values + i * problem->dimensions, points + at * space.stride);
    kin_space_anchor(&space, points, count, anchors);
    kin_space_kernel(&space, points, count, anchors, count, kernel);
    for (size_t i = 0; i < count * count; i++)
        gram[i] = kernel[i];
    for (size_t group = 0, at = 0; group < KIN_COUNT(groups); group++)
        for (size_t i = 0; i < groups[group].count; i++, at++)
            gram[at * count + at] = 1 + 0.03 * (double)groups[group].count;
    gsl_matrix_view inverse = gsl_matrix_view_array(gram, count, count);
    gsl_linalg_cholesky_decomp1(&inverse.matrix);
    gsl_linalg_cholesky_invert(&inverse.matrix);
    for (size_t i = 0; i < count; i++) {
        double weight = 0;
        for (size_t j = 0; j < count; j++)
            weight += gram[i * count + j] * (j < examples ? 1 : -1);
        weights[i] = (float)weight;
        if (i < examples)
            answer->example_scores[i] = 1 - weight / gram[i * count + i];
    }
    kin_hits *hits = &answer->hits;
    KIN_TRY(kin_mask_list(problem->data, problem->candidates, hits, error));
    for (size_t first = 0; first < hits->count; first += BLOCK) {
        const size_t rows = kin_min(BLOCK, hits->count - first);
        for (size_t i = 0; i < rows; i++)
            kin_space_place(&space, kin_data_local(problem->data, hits->items[first + i].row),
                            points + i * space.stride);
        kin_space_kernel(&space, points, rows, anchors, count, kernel);
        for (size_t i = 0; i < rows; i++)
            hits->items[first + i].score = cblas_sdot((int)count, kernel + i * count, 1, weights, 1);
    }
    KIN_TRY(kin_hits_gather(problem->data, hits, error));
    KIN_TRY(kin_hits_keep_best(hits, SIZE_MAX, error));
    for (size_t i = 0; i < examples; i++) {
        size_t above = 0;
        while (above < hits->count && hits->items[above].score > answer->example_scores[i])
            above++;
        answer->example_ranks[i] = (double)(above + 1) / (double)(hits->count + 1);
    }
    answer->count = choose_size(hits, answer->example_ranks, examples);
    size_t inside = 0;
    for (size_t i = 0; i < examples; i++)
        inside += answer->example_ranks[i] * (double)hits->count <= (double)answer->count;
    answer->estimated_recall = examples > 1 ? (double)inside / (double)examples : NAN;
    return KIN_OK;
}
