/* Choosing the landmarks: random rows that are not near-copies of each other, each then moved to the mean of its cell.
 * Near-copies would link only to each other, and trap a walk. */
#include <gsl/gsl_cblas.h>
#include <stdlib.h>
#include <string.h>

#include "graph/points.h"
#include "graph/stages.h"
#include "graph/ties.h"

enum { ROWS_AT_ONCE = 128, MOST_TRIES_EACH = 3 };
static const float copy_exponent = -0.001F; /* two points are near-copies if their kernel is above 2 to this power */

/* `products` are those of a row's coordinates with the landmarks. */
static bool copies_any(const float *products, size_t count, float own_ending) {
    int copies = 0;
#pragma omp simd reduction(| : copies)
    for (size_t i = 0; i < count; i++)
        copies |= products[i] + own_ending > copy_exponent;
    return copies;
}

/* Puts the rows behind the `kept` landmarks, and keeps those that copy no earlier one. Returns the new count. */
static size_t keep_distinct(const float *coordinates, size_t count, size_t components, float *landmarks, size_t kept,
                            float *products) {
    const size_t width = components + 1, total = kept + count, earlier = kept;
    memcpy(landmarks + kept * width, coordinates, count * width * sizeof *landmarks);
    for (size_t i = 0; i < count; i++)
        kin_centre_complete(landmarks + (kept + i) * width, components);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)total, (int)width, 1, coordinates, (int)width,
                landmarks, (int)width, 0, products, (int)total);
    for (size_t i = 0; i < count; i++) {
        const float *candidate = landmarks + (earlier + i) * width;
        if (copies_any(products + i * total, kept, candidate[components]))
            continue;
        for (size_t later = i + 1; later < count; later++)
            products[later * total + kept] = products[later * total + earlier + i];
        memmove(landmarks + kept++ * width, candidate, width * sizeof *landmarks);
    }
    return kept;
}

kin_status kin_landmarks_fit(const float *coordinates, size_t count, const kin_options *options, kin_graph *graph,
                             kin_error *error) {
    const size_t components = graph->shape.components, wanted = graph->shape.landmarks;
    const size_t tries = kin_min(count, MOST_TRIES_EACH * wanted);
    KIN_OWNED float *products = kin_allocate(ROWS_AT_ONCE, wanted * sizeof *products);
    KIN_OWNED kin_ties *ties = kin_allocate(count, sizeof *ties);
    if (!products || !ties)
        return KIN_FAIL_MEMORY(error);
    size_t kept = 0;
    for (size_t tried = 0, taken = 0; tried < tries && kept < wanted; tried += taken) {
        taken = kin_min(kin_min(ROWS_AT_ONCE, tries - tried), wanted - kept);
        kept =
            keep_distinct(coordinates + tried * (components + 1), taken, components, graph->landmarks, kept, products);
    }
    graph->shape.landmarks = kept;
    KIN_TRY(kin_ties_find(graph, coordinates, count, options, ties, error));
    return kin_centres_move(coordinates, ties, count, components, graph->landmarks, kept, error);
}
