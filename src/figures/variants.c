/* Dot plots with a row for each variant of an experiment: a sweep's combinations, embeddings, and models. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "figures/curves.h"
#include "figures/emphasis.h"

enum { MOST_SWEEP_ROWS = 48, FEWEST_ROWS_OF_A_METHOD = 3 };

/* How far from its row's middle the dot of one of `count` series lies, so that equal values stay visible. */
static double offset_in_row(size_t place, size_t count) {
    return count > 1 ? 0.5 * ((double)place / (double)(count - 1) - 0.5) : 0;
}

static void add_measure_panels(chart *figure, const field *measures, size_t count) {
    figure->kind = CHART_DOT_PLOT;
    for (size_t i = 0; i < count; i++)
        chart_add_panel(figure, 0, i, "", "", measure_label(measures[i]));
}

/* ---- Sweeps ---- */

static const field sweep_measures[] = {FIELD_PRECISION, FIELD_RECALL, FIELD_F1};

/* The swept keys that a row's method takes, or else its values of them, with commas between. */
static void list_keys(const result_set *set, const record *row, bool values, char *text, size_t size) {
    *text = '\0';
    for (size_t key = 0; key < set->sweep_keys.count; key++) {
        const char *value = sweep_cell(set, row, key), *name = strchr(set->sweep_keys.items[key], '.') + 1;
        const size_t used = strlen(text);
        if (*value)
            snprintf(text + used, size - used, "%s%s", used ? ", " : "", values ? value : name);
    }
}

static void add_combination(chart *figure, const collection *sets, const result_set *set, selector wanted) {
    char label[256];
    list_keys(set, next_record(set, wanted, NULL), true, label, sizeof label);
    const double row = chart_add_row(figure, label, false);
    double sizes[KIN_COUNT(sets->key_sizes)];
    const size_t size_count = key_sizes_of(sets, set, sizes);
    for (size_t i = 0; i < size_count; i++) {
        wanted.m = sizes[i];
        add_size_series(figure, sets, wanted.m, DRAW_MARK);
        for (size_t j = 0; j < KIN_COUNT(sweep_measures); j++)
            chart_add_dot(figure, j, row + offset_in_row(i, size_count), mean_of(set, wanted, sweep_measures[j]), 0);
    }
}

/* Of more than `most_rows` combinations, those with the best F1. */
static kin_status add_swept_method(chart *figure, const collection *sets, const result_set *set, const char *method,
                                   size_t most_rows, kin_error *error) {
    selector wanted = {FILE_SWEEP, method, .m = size_near(set, largest_size(sets))};
    KIN_CLEANUP(numbers_free) numbers combinations = {0};
    KIN_TRY(add_distinct(set, wanted, FIELD_SETTING, &combinations, error));
    if (combinations.count == 0)
        return KIN_OK;
    KIN_OWNED double *f1 = kin_allocate(combinations.count, sizeof *f1);
    if (!f1)
        return KIN_FAIL_MEMORY(error);
    char keys[256], classes[128], best[128] = "", heading[1024];
    list_keys(set, next_record(set, wanted, NULL), false, keys, sizeof keys);
    describe_classes(set, (selector){.m = wanted.m}, classes, sizeof classes);
    if (combinations.count > most_rows)
        snprintf(best, sizeof best, "; the best %zu of %zu by F1 at M = %g", most_rows, combinations.count, wanted.m);
    snprintf(heading, sizeof heading, "%s, %s: %.32s by %s%s", set->title, classes, method, keys, best);
    chart_add_row(figure, heading, true);
    for (size_t i = 0; i < combinations.count; i++) {
        wanted.setting = combinations.items[i];
        f1[i] = mean_of(set, wanted, FIELD_F1);
    }
    for (size_t i = 0; i < combinations.count; i++) {
        size_t ahead = 0;
        for (size_t j = 0; j < combinations.count; j++)
            ahead += f1[j] > f1[i] || (f1[j] == f1[i] && j < i);
        wanted.setting = combinations.items[i];
        if (ahead < most_rows)
            add_combination(figure, sets, set, wanted);
    }
    return KIN_OK;
}

static kin_status fill_sweep(chart *figure, const collection *sets, kin_error *error) {
    size_t group_count = 0;
    for (size_t i = 0; i < sets->count; i++)
        for (size_t j = 0; j < sets->methods.count; j++)
            group_count +=
                next_record(&sets->sets[i], (selector){FILE_SWEEP, .method = sets->methods.items[j]}, NULL) != NULL;
    if (group_count == 0)
        return KIN_OK;
    chart_set_heading(figure, "The combinations of the sweep");
    chart_add_remark(figure, "Mean over the draws.");
    add_measure_panels(figure, sweep_measures, KIN_COUNT(sweep_measures));
    const size_t most_rows = kin_max(MOST_SWEEP_ROWS / group_count, FEWEST_ROWS_OF_A_METHOD);
    for (size_t i = 0; i < sets->count; i++)
        for (size_t j = 0; j < sets->methods.count; j++)
            KIN_TRY(add_swept_method(figure, sets, &sets->sets[i], sets->methods.items[j], most_rows, error));
    return KIN_OK;
}

/* ---- Mirrors and other equivalent embeddings ---- */

static const struct {
    field measure;
    bool at_smallest_m; /* and not at the largest */
} mirror_panels[] = {{FIELD_F1, true}, {FIELD_PRECISION, false}, {FIELD_RECALL, false}, {FIELD_SIZE, false}};

static void add_embedding_dots(chart *figure, const result_set *set, selector wanted, double largest_m, double row) {
    for (size_t i = 0; i < KIN_COUNT(mirror_panels); i++) {
        wanted.m = mirror_panels[i].at_smallest_m ? size_near(set, 1) : largest_m;
        chart_add_dot(figure, i, row, mean_of(set, wanted, mirror_panels[i].measure), 0);
    }
}

static void add_mirrored_method(chart *figure, const collection *sets, const result_set *original, size_t method,
                                double m) {
    const char *name = sets->methods.items[method];
    for (const result_set *set = original; set; set = set->next_embedding) {
        if (!next_record(set, (selector){FILE_MIRROR, .method = name}, NULL) &&
            !(original->next_embedding && next_record(set, (selector){.method = name}, NULL)))
            continue;
        char label[256];
        snprintf(label, sizeof label, "%s%s%s", name, original->next_embedding ? ", " : "",
                 original->next_embedding ? embedding_name(set) : "");
        const double row = chart_add_row(figure, label, false);
        add_method_series(figure, sets, method, DRAW_DOTS);
        for (size_t mirror = 1; mirror <= set->mirror_count; mirror++)
            add_embedding_dots(figure, set, (selector){FILE_MIRROR, name, .setting = (double)mirror}, m,
                               row + offset_in_row(mirror - 1, set->mirror_count));
        chart_add_series(figure, "not mirrored", false, NO_SHADE, DRAW_MARK);
        add_embedding_dots(figure, set, (selector){.method = name}, m, row);
    }
}

static kin_status fill_mirrors(chart *figure, const collection *sets, kin_error *error) {
    (void)error;
    chart_set_heading(figure, "Equivalent embeddings");
    chart_add_remark(figure,
                     "A dot is the mean over the draws in one mirror: the same vectors with random axes flipped.");
    figure->kind = CHART_DOT_PLOT;
    for (size_t i = 0; i < KIN_COUNT(mirror_panels); i++)
        chart_add_panel(figure, 0, i, "", mirror_panels[i].at_smallest_m ? "at the smallest M" : "at the largest M",
                        measure_label(mirror_panels[i].measure));
    for (size_t i = 0; i < sets->count; i++) {
        const result_set *set = &sets->sets[i];
        const double m = size_near(set, largest_size(sets));
        if (!has_other_embeddings(set))
            continue;
        char classes[128], heading[512];
        describe_classes(set, (selector){.m = m}, classes, sizeof classes);
        snprintf(heading, sizeof heading, "%s, %s, M = %g and %g", set->title, classes, size_near(set, 1), m);
        chart_add_row(figure, heading, true);
        for (size_t method = 0; method < sets->methods.count; method++)
            if (!set->mirror_count ||
                next_record(set, (selector){FILE_MIRROR, .method = sets->methods.items[method]}, NULL))
                add_mirrored_method(figure, sets, set, method, m);
    }
    return KIN_OK;
}

/* ---- Models ---- */

static void add_model(chart *figure, const collection *sets, const result_set *set) {
    const double row = chart_add_row(figure, set->variant, false);
    for (size_t method = 0; method < sets->methods.count; method++) {
        add_method_series(figure, sets, method, DRAW_MARK);
        for (size_t i = 0; i < sets->key_size_count; i++) {
            const selector wanted = {.method = sets->methods.items[method], .m = sets->key_sizes[i]};
            chart_add_dot(figure, i, row + offset_in_row(method, sets->methods.count), mean_of(set, wanted, FIELD_F1),
                          spread_of(set, wanted, FIELD_F1));
        }
    }
}

static kin_status fill_models(chart *figure, const collection *sets, kin_error *error) {
    (void)error;
    figure->kind = CHART_DOT_PLOT;
    figure->roomy_rows = true;
    chart_set_heading(figure, "F1 by the model that embeds the data");
    chart_add_remark(figure, "Marks: mean over the draws. Bars: ± one standard deviation.%s",
                     any_stand_in(sets) ? " The models are stand-ins." : "");
    for (size_t i = 0; i < sets->key_size_count; i++) {
        char subtitle[32];
        snprintf(subtitle, sizeof subtitle, "at M = %g", sets->key_sizes[i]);
        chart_add_panel(figure, 0, i, "", subtitle, measure_label(FIELD_F1));
    }
    for (size_t i = 0; i < sets->count; i++) {
        if (!is_first_of_its_name(sets, i))
            continue;
        char classes[128], heading[512];
        describe_classes(&sets->sets[i], (selector){0}, classes, sizeof classes);
        snprintf(heading, sizeof heading, "%s, %s", sets->sets[i].plain_title, classes);
        chart_add_row(figure, heading, true);
        for (size_t j = i; j < sets->count; j++)
            if (strcmp(sets->sets[j].name, sets->sets[i].name) == 0)
                add_model(figure, sets, &sets->sets[j]);
    }
    return KIN_OK;
}

const figure_entry variant_figures[] = {
    {"sweep", TOPIC_ABLATION, FILE_SWEEP, .fill = fill_sweep},
    {"ablation-mirror", TOPIC_ABLATION, FILE_MIRROR, .fill = fill_mirrors},
    {"models", TOPIC_MODELS, FILE_SUMMARY, .fill = fill_models},
    {0},
};
