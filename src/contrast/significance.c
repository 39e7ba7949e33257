/* Whether the examples share anything, by a permutation test in the space that contrast ranks in.
 *
 * Two points agree as far as they depart from the mass of the data in the same way: that is their cosine under a wide
 * Gaussian kernel that is centred on the data. Each example is held out in turn and compared with the others. The
 * statistic adds up a high power of their disagreements, so a set scores well only if all of it agrees. The random sets
 * are drawn from the examples and the graph's references together. */
#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "contrast/contrast.h"
#include "contrast/examples.h"
#include "graph/points.h"

enum { FEWEST_SETS = 39, MOST_SETS = 999, QUICK_PAIRS = 2000000 };

/* Turns the regression's kernel matrix into those cosines, with zeros on the diagonal. */
static kin_status turn_into_cosines(float *gram, size_t count, kin_error *error) {
    const size_t pitch = kin_kernel_pitch(count);
    KIN_OWNED float *means = kin_allocate_zeros(2 * count, sizeof *means);
    if (!means)
        return KIN_FAIL_MEMORY(error);
    float *scales = means + count, overall = 0;
    for (float *row = gram; row < gram + count * pitch; row += pitch) {
#pragma omp simd
        for (size_t j = 0; j < count; j++) {
            row[j] = sqrtf(sqrtf(row[j])); /* a kernel twice as wide */
            means[j] += row[j] / (float)count;
        }
    }
    for (size_t i = 0; i < count; i++)
        overall += means[i] / (float)count;
    for (size_t i = 0; i < count; i++)
        scales[i] = 1 / sqrtf(fmaxf(1 - 2 * means[i] + overall, 1e-6F));
    for (size_t i = 0; i < count; i++) {
#pragma omp simd
        for (size_t j = 0; j < count; j++)
            gram[i * pitch + j] = (gram[i * pitch + j] - means[i] - means[j] + overall) * scales[i] * scales[j];
        gram[i * pitch + i] = 0;
    }
    return KIN_OK;
}

static double disagreement(const float *cosines, size_t pitch, const size_t *members, size_t count) {
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        double sum = 0;
        for (size_t j = 0; j < count; j++)
            sum += cosines[members[i] * pitch + members[j]];
        const double gap = 1 - sum / (double)(count - 1);
        total += gap * gap * gap * gap;
    }
    return total;
}

kin_status kin_contrast_test(const kin_problem *problem, kin_explanation *explanation, kin_error *error) {
    kin_problem without_negatives = *problem;
    without_negatives.negatives.count = 0;
    KIN_CLEANUP(kin_examples_free) kin_examples examples = {0};
    KIN_TRY(kin_examples_prepare(&without_negatives, &examples, error));
    const size_t count = examples.count, total = count + examples.background_count, pitch = kin_kernel_pitch(total);
    if (count < 2 || total == count)
        return KIN_OK;
    KIN_OWNED float *cosines = kin_points_gram(problem->data, examples.points, total);
    KIN_OWNED size_t *members = kin_allocate_zeros(total, sizeof *members);
    if (!cosines || !members)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(turn_into_cosines(cosines, total, error));
    for (size_t i = 0; i < total; i++)
        members[i] = i;
    /* The same set in another order must count as no worse, though its sums round differently. */
    const double observed = disagreement(cosines, pitch, members, count) * (1 + 1e-9);
    const size_t asked = problem->options->permutations;
    const size_t sets = asked ? asked : kin_min(kin_max(QUICK_PAIRS / (count * count), FEWEST_SETS), MOST_SETS);
    /* With one seed for all queries, every p-value would share the same few sets' luck. */
    const uint64_t first_draw = kin_vectors_hash(&(kin_vectors){.values = examples.points, .count = count},
                                                 kin_point_stride(problem->dimensions));
    size_t as_good = 0;
    for (size_t set = 0; set < sets; set++) {
        for (size_t i = 0; i < count; i++) {
            const size_t other = i + (size_t)(kin_uniform(0, first_draw + set * count + i) * (double)(total - i));
            const size_t drawn = members[other];
            members[other] = members[i];
            members[i] = drawn;
        }
        as_good += disagreement(cosines, pitch, members, count) <= observed;
    }
    explanation->permutations = sets;
    explanation->p_value = (double)(as_good + 1) / (double)(sets + 1);
    return KIN_OK;
}
