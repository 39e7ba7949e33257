#include "graph/gaps.h"

#include <gsl/gsl_sort_float.h>
#include <string.h>

#include "data/categories.h"
#include "graph/points.h"

/* More donors would be less noisy, but a rare set has only a few references. */
enum { DONORS = 4, REFERENCE_ROUNDS = 4 };

typedef struct {
    const float *points[KIN_MOST_REFERENCES];
    size_t count;
    const float *twin; /* the only reference that agrees with the point in all its cells, or NULL */
} donor_list;

static float *reference_at(const kin_graph *graph, size_t place) {
    return graph->references + place * kin_point_stride(graph->shape.dimensions);
}

static float squared_distance_over_present(const float *point, const float *reference, size_t dimensions) {
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < dimensions; i++) {
        const float square = (point[i] - reference[i]) * (point[i] - reference[i]);
        sum += isnan(square) ? 0 : square;
    }
    return sum;
}

/* The nearest references, and all that tie with the last of them: a point with no cells at all has every reference as a
 * donor. `excluded` may be NULL. */
static void find_donors(const kin_graph *graph, const float *point, const float *excluded, donor_list *donors) {
    const size_t references = graph->shape.references, wanted = kin_min(DONORS, references);
    float distances[KIN_MOST_REFERENCES] = {0}, nearest[DONORS] = {0};
    for (size_t i = 0; i < references; i++)
        distances[i] = reference_at(graph, i) == excluded
                           ? INFINITY
                           : squared_distance_over_present(point, reference_at(graph, i), graph->shape.dimensions);
    gsl_sort_float_smallest(nearest, wanted, distances, 1, references);
    donors->count = 0;
    donors->twin = NULL;
    for (size_t i = 0; i < references; i++) {
        if (distances[i] <= nearest[wanted - 1])
            donors->points[donors->count++] = reference_at(graph, i);
        if (distances[i] == 0 && nearest[1] > 0)
            donors->twin = reference_at(graph, i);
    }
}

/* How many times over the donors' variance counts: once, unless the row has under half the cells of an average row.
 * Donors that were chosen by so few cells are hardly better than random rows. Their mean lies near the centre of the
 * data, and would otherwise join any set that is there. */
static float variance_factor(const kin_data *data, const float *point) {
    const double most_factor = 20, factor_of_empty_row = 100;
    size_t present = 0, present_in_all_rows = 0;
    for (size_t first = 0; first < data->table.dimensions; first = kin_column_end(&data->table, first)) {
        present += !isnan(point[first]);
        present_in_all_rows += data->moments[first].count;
    }
    const double half_of_average = (double)present_in_all_rows / (double)data->table.rows / 2;
    return (float)(present > 0 ? fmin(fmax(half_of_average / (double)present, 1), most_factor) : factor_of_empty_row);
}

/* Returns the point's squared length, with the donors' variance. */
static float fill_from_donors(const kin_data *data, const donor_list *donors, float *point) {
    const float factor = variance_factor(data, point);
    float squared_length = 0, variance = 0;
    for (size_t i = 0; i < data->table.dimensions; i++) {
        if (isnan(point[i])) {
            float sum = 0, squares = 0;
            for (size_t donor = 0; donor < donors->count; donor++) {
                sum += donors->points[donor][i];
                squares += donors->points[donor][i] * donors->points[donor][i];
            }
            point[i] = sum / (float)donors->count;
            variance += fmaxf(squares / (float)donors->count - point[i] * point[i], 0);
        }
        squared_length += point[i] * point[i];
    }
    return squared_length + factor * variance;
}

/* A row that is itself a reference gets that reference's point, so that contrast can tell that the two are one. */
float kin_gaps_fill(const kin_data *data, const kin_graph *graph, float *point) {
    const size_t dimensions = graph->shape.dimensions;
    donor_list donors;
    find_donors(graph, point, NULL, &donors);
    if (!donors.twin)
        return fill_from_donors(data, &donors, point);
    memcpy(point, donors.twin, dimensions * sizeof *point);
    return -2 * donors.twin[dimensions];
}

/* Gaps start at their column's mean, which is 0 among points. Each round then estimates them from the others anew. */
kin_status kin_references_fit(const kin_data *data, const float *vectors, kin_graph *graph, kin_error *error) {
    const size_t dimensions = data->table.dimensions;
    for (size_t place = 0; place < graph->shape.references; place++) {
        float *reference = reference_at(graph, place);
        const float squares =
            data->kernels->scale(vectors + place * dimensions, dimensions, &graph->scaling, reference);
        for (size_t i = 0; isnan(squares) && i < dimensions; i++)
            reference[i] = isnan(reference[i]) ? 0 : reference[i];
        kin_point_complete(reference, dimensions, isnan(squares) ? 0 : squares);
    }
    KIN_OWNED float *point = kin_allocate(dimensions, sizeof *point);
    if (!point)
        return KIN_FAIL_MEMORY(error);
    for (size_t round = 0; data->table.has_missing && round < REFERENCE_ROUNDS; round++) {
        for (size_t place = 0; place < graph->shape.references; place++) {
            if (!isnan(data->kernels->scale(vectors + place * dimensions, dimensions, &graph->scaling, point)))
                continue;
            float *reference = reference_at(graph, place);
            donor_list donors;
            find_donors(graph, point, reference, &donors);
            kin_point_complete(reference, dimensions, fill_from_donors(data, &donors, point));
            memcpy(reference, point, dimensions * sizeof *point);
        }
    }
    return KIN_OK;
}
