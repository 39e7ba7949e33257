#include "baselines/liblinear.h"

#include <pthread.h>
#include <string.h>

#include "base/memory.h"

enum { LIBLINEAR_BYTES_EACH = 128 }; /* more than training takes for each row, and for each dimension */

static void print_nothing(const char *text) {
    (void)text;
}

/* LIBLINEAR prints its progress unless a global says otherwise. */
static void silence_liblinear(void) {
    set_print_string_function(print_nothing);
}

void kin_svm_end_row(struct feature_node *row, size_t dimensions) {
    row[dimensions] = (struct feature_node){(int)dimensions + 1, 1};
    row[dimensions + 1] = (struct feature_node){-1, 0};
}

kin_status kin_svm_train(const kin_svm_training *training, double *weights, kin_error *error) {
    const size_t weight_count = training->dimensions + 1;
    KIN_OWNED double *targets = kin_allocate(training->count, sizeof *targets);
    /* LIBLINEAR checks none of its allocations. */
    if (!targets || !kin_memory_has_room((training->count + weight_count) * LIBLINEAR_BYTES_EACH))
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < training->count; i++)
        targets[i] = i < training->positive_count ? 1 : -1;
    const struct problem problem = {
        .l = (int)training->count, .n = (int)weight_count, .y = targets, .x = training->rows, .bias = 1};
    int labels[] = {1, -1};
    double costs[] = {training->positive_cost, training->negative_cost};
    /* LIBLINEAR scales its tolerance by the smaller class's share, so its default is already tight here. */
    struct parameter settings = {
        .solver_type = L2R_L2LOSS_SVC, .eps = 0.01, .C = 1, .nr_weight = 2, .weight_label = labels, .weight = costs};
#if defined(LIBLINEAR_VERSION) && LIBLINEAR_VERSION >= 240
    settings.regularize_bias = 1;
#endif
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, silence_liblinear);
    KIN_CLEANUP(free_and_destroy_model) struct model *model = train(&problem, &settings);
    if (!model)
        return KIN_FAIL_MEMORY(error);
    memcpy(weights, model->w, weight_count * sizeof *weights); /* they favour the first row's class */
    return KIN_OK;
}
