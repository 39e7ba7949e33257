/* With losses W, the kernel matrix K and a graph's Laplacian G, the weights solve (W K + ridge I + G K) w = W y. */
#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "contrast/model.h"

enum { NEIGHBOURS = 6, ROWS_PER_NEIGHBOUR = 8, FEW_NEGATIVES = 8 };
static const double negatives_loss = 0.15; /* at most, where the examples' and the background's are 1 each */
static const double smoothness = 100;

/* More examples need less regularising. */
static double easing(const kin_lesson *lesson) {
    return pow((double)lesson->examples.count, -0.8);
}

static void fill_losses(const kin_lesson *lesson, double *losses) {
    const size_t examples = lesson->examples.count, negatives = lesson->negatives.count;
    double sum = 0;
    for (size_t i = 0; i < lesson->background.count; i++)
        sum += lesson->losses ? lesson->losses[i] : 1;
    for (size_t i = 0; i < examples; i++)
        *losses++ = 1 / (double)examples;
    for (size_t i = 0; i < negatives; i++)
        *losses++ = negatives_loss / (double)kin_max(kin_max(examples, negatives), FEW_NEGATIVES);
    for (size_t i = 0; i < lesson->background.count; i++)
        *losses++ = (lesson->losses ? lesson->losses[i] : 1) / sum;
}

static void find_neighbours(const float *kernel, size_t count, size_t own, size_t degree, size_t *neighbours) {
    for (size_t other = 0, found = 0; degree > 0 && other < count; other++) {
        if (other == own || (found == degree && kernel[other] <= kernel[neighbours[degree - 1]]))
            continue;
        size_t place = found < degree ? found++ : degree - 1;
        for (; place > 0 && kernel[neighbours[place - 1]] < kernel[other]; place--)
            neighbours[place] = neighbours[place - 1];
        neighbours[place] = other;
    }
}

/* Adds G K for the graph that joins each background row to its nearest ones, so that the scores change where rows are
 * sparse (Belkin, Niyogi and Sindhwani's manifold regularisation). An edge weighs as much as its lighter end. */
static void add_smoothness(const kin_lesson *lesson, const float *gram, size_t size, double *system) {
    const size_t count = lesson->background.count, first = size - count, pitch = kin_padded_anchors(size);
    const size_t degree = kin_min(NEIGHBOURS, count / ROWS_PER_NEIGHBOUR);
    const double strength = smoothness * easing(lesson) / (2 * NEIGHBOURS);
    for (size_t own = 0; own < count; own++) {
        size_t neighbours[NEIGHBOURS] = {0};
        find_neighbours(gram + (first + own) * pitch + first, count, own, degree, neighbours);
        for (size_t i = 0; i < degree; i++) {
            const size_t here = first + own, there = first + neighbours[i];
            const double weight = strength * fmin(lesson->shares[own], lesson->shares[neighbours[i]]);
#pragma omp simd
            for (size_t column = 0; column < size; column++) {
                const double pull = weight * ((double)gram[here * pitch + column] - gram[there * pitch + column]);
                system[here * size + column] += pull;
                system[there * size + column] -= pull;
            }
        }
    }
}

/* solution[anchor * (1 + examples)]: the weights, then the inverse's column for each example. */
static kin_status solve(const kin_lesson *lesson, const float *gram, size_t size, double *solution, kin_error *error) {
    const size_t examples = lesson->examples.count, columns = 1 + examples;
    KIN_OWNED double *system = kin_allocate(size, size * sizeof *system);
    KIN_OWNED double *losses = kin_allocate_zeros(size, sizeof *losses);
    KIN_OWNED size_t *order = kin_allocate(size, sizeof *order);
    if (!system || !losses || !order)
        return KIN_FAIL_MEMORY(error);
    fill_losses(lesson, losses);
    for (size_t row = 0; row < size; row++) {
        for (size_t column = 0; column < size; column++)
            system[row * size + column] = losses[row] * gram[row * kin_padded_anchors(size) + column];
        system[row * size + row] += lesson->ridge * easing(lesson);
    }
    if (lesson->shares)
        add_smoothness(lesson, gram, size, system);
    gsl_matrix_view view = gsl_matrix_view_array(system, size, size);
    int sign = 0;
    gsl_linalg_LU_decomp(&view.matrix, &(gsl_permutation){size, order}, &sign);
    /* Not GSL's solver, which takes one column at a time and aborts on a singular matrix. */
    for (size_t row = 0; row < size; row++) {
        solution[row * columns] = order[row] < examples ? losses[order[row]] : -losses[order[row]];
        for (size_t i = 0; i < examples; i++)
            solution[row * columns + 1 + i] = order[row] == i;
    }
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, (int)size, (int)columns, 1, system,
                (int)size, solution, (int)columns);
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, (int)size, (int)columns, 1, system,
                (int)size, solution, (int)columns);
    return KIN_OK;
}

/* An example is held out without a new fit: move its target until its weight is 0. */
static void keep_weights(const double *solution, const float *gram, kin_model *model) {
    const size_t size = model->anchor_count, columns = 1 + model->example_count;
    for (size_t column = 0; column < columns; column++) {
        const double *own = solution + (column ? column - 1 : 0) * columns;
        const double move = column ? own[0] / own[column] : 0;
        for (size_t anchor = 0; anchor < size; anchor++) {
            const double weight = solution[anchor * columns] - move * solution[anchor * columns + column];
            model->weights[column * model->pitch + anchor] =
                fabs(weight) < 1e20 && fabs(weight) > 1e-11 ? (float)weight : 0;
            if (column)
                model->held_out[column - 1] +=
                    gram[(column - 1) * model->pitch + anchor] * model->weights[column * model->pitch + anchor];
        }
    }
}

kin_status kin_model_fit(const kin_space *space, const kin_lesson *lesson, kin_model *model, kin_error *error) {
    const kin_vectors *groups[] = {&lesson->examples, &lesson->negatives, &lesson->background};
    const size_t examples = groups[0]->count, size = examples + groups[1]->count + groups[2]->count;
    kin_model_free(model);
    *model = (kin_model){
        .space = space,
        .anchor_count = size,
        .example_count = examples,
        .anchors = kin_allocate(size, space->stride * sizeof(float)),
        .pitch = kin_padded_anchors(size),
        .weights = kin_allocate_zeros(kin_padded_anchors(size), (1 + examples) * sizeof(float)),
        .held_out = kin_allocate_zeros(examples, sizeof(double)),
    };
    KIN_OWNED float *points = kin_allocate(size, space->stride * sizeof *points);
    KIN_OWNED double *solution = kin_allocate_zeros(size, (1 + examples) * sizeof *solution);
    if (!model->anchors || !model->weights || !model->held_out || !points || !solution)
        return KIN_FAIL_MEMORY(error);
    for (size_t group = 0, at = 0; group < KIN_COUNT(groups); group++)
        for (size_t i = 0; i < groups[group]->count; i++, at++)
            kin_space_place(space, groups[group]->values + i * space->problem->dimensions, points + at * space->stride);
    kin_space_anchor(space, points, size, model->anchors);
    KIN_OWNED float *gram = kin_space_kernel(space, points, size, model->anchors, size);
    if (!gram)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < size; i++)
        gram[i * model->pitch + i] = 1;
    KIN_TRY(solve(lesson, gram, size, solution, error));
    keep_weights(solution, gram, model);
    return KIN_OK;
}

void kin_model_free(kin_model *model) {
    kin_free_at(&model->anchors);
    kin_free_at(&model->weights);
    kin_free_at(&model->held_out);
}
