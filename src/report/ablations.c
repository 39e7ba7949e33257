/* A section for each ablation and for the sweep: what it varies, its figures, and a table for each data set. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "report/markdown.h"
#include "report/page.h"

typedef struct {
    result_file file;
    const char *heading, *about;
    const char *column; /* the heading of what varies; NULL if that is not one number */
    const char *figures[2];
} ablation;

/* Thinned classes are part of the comparison of methods. */
static const ablation ablations[] = {
    {FILE_MIRROR,
     "Equivalent embeddings",
     "A mirror is the same vectors with the signs of a random set of axes flipped, which changes no distance. Each "
     "cell gives the median over the embeddings, and their range.",
     NULL,
     {"ablation-mirror"}},
    {FILE_SWEEP, "Sweep", "Every combination of the values in the config's `[sweep]`.", NULL, {"sweep"}},
    {FILE_K,
     "The result's size, in multiples of K",
     "The methods that are told a size get these multiples of the true one, up to the whole database.",
     "Size told / K",
     {"figure2", "figure3"}},
    {FILE_K_ROWS,
     "The result's size, in rows",
     "The methods that are told a size get these numbers of rows, up to the whole database.",
     "Rows told",
     {"ablation-k-rows"}},
    {FILE_EQUAL_SIZE,
     "At the scan's size",
     "The methods that are told a size get the one that the scan chose in the same draw.",
     NULL,
     {"ablation-equal-size"}},
    {FILE_ALPHA_MAX,
     "The upper end of the α grid",
     "The scan tries thresholds α for its p-values up to this one.",
     "Largest α",
     {"ablation-alpha-max"}},
    {FILE_ALPHA, "One fixed α", "Both steps of the scan use this α in place of the grid.", "α", {"ablation-alpha"}},
};

static const field measures[] = {FIELD_PRECISION, FIELD_RECALL, FIELD_SIZE};

/* One data set's table. It gives every measure at the main size, which is the last of `sizes`, and then F1 at the
 * smaller ones. */
typedef struct {
    FILE *stream;
    const collection *sets;
    const result_set *set;
    const ablation *varied;
    double sizes[MOST_KEY_SIZES];
    size_t size_count;
} table;

static double main_size(const table *own) {
    return own->sizes[own->size_count - 1];
}

static bool has_ablation(const result_set *set, result_file file) {
    return file == FILE_MIRROR ? has_other_embeddings(set) : set->sheets[file].rows > 0;
}

bool has_ablations(const collection *sets) {
    for (size_t i = 0; i < KIN_COUNT(ablations); i++)
        for (size_t j = 0; j < sets->count; j++)
            if (has_ablation(&sets->sets[j], ablations[i].file))
                return true;
    return false;
}

static void write_header(const table *own) {
    const result_file file = own->varied->file;
    const double m = main_size(own);
    const size_t key_count = file == FILE_SWEEP ? own->set->sweep_keys.count : 0;
    fputs("\n**", own->stream);
    write_set_caption(own->stream, own->set, (selector){.m = m});
    fputs("**\n\n| Method ", own->stream);
    for (size_t key = 0; key < key_count; key++)
        write_text_cell(own->stream, own->set->sweep_keys.items[key]);
    const char *column = file == FILE_MIRROR ? "Embeddings" : own->varied->column;
    if (column)
        write_text_cell(own->stream, column);
    fputs("| Precision | Recall | Size / true size | F1 ", own->stream);
    for (size_t i = own->size_count - 1; i-- > 0;)
        fprintf(own->stream, "| F1 at M = %g ", own->sizes[i]);
    const size_t caption_count = 1 + key_count + (column ? 1 : 0);
    end_header(own->stream, caption_count + KIN_COUNT(measures) + own->size_count);
}

/* The highest F1 among the settings of the selected method. */
static double best_f1(const table *own, selector wanted, const numbers *tried) {
    double best = NAN;
    for (size_t i = 0; i < tried->count; i++) {
        wanted.setting = tried->items[i];
        best = fmax(best, mean_of(own->set, wanted, FIELD_F1));
    }
    return best;
}

static void write_row(const table *own, size_t method, selector wanted, double best) {
    write_method_cell(own->stream, own->sets, method);
    for (size_t key = 0; wanted.file == FILE_SWEEP && key < own->set->sweep_keys.count; key++) {
        const char *value = sweep_cell(own->set, next_record(own->set, wanted, NULL), key);
        write_text_cell(own->stream, *value ? value : "–");
    }
    if (own->varied->column && wanted.file == FILE_SUMMARY)
        write_text_cell(own->stream, "finds its own");
    else if (own->varied->column)
        write_number_cell(own->stream, "%.15g", wanted.setting);
    for (size_t i = 0; i < KIN_COUNT(measures); i++)
        write_number_cell(own->stream, "%.2f", mean_of(own->set, wanted, measures[i]));
    const double f1 = mean_of(own->set, wanted, FIELD_F1);
    write_number_cell(own->stream, f1 == best ? "**%.2f**" : "%.2f", f1);
    for (size_t i = own->size_count - 1; i-- > 0;) {
        wanted.m = own->sizes[i];
        write_number_cell(own->stream, "%.2f", mean_of(own->set, wanted, FIELD_F1));
    }
    end_row(own->stream);
}

/* Where the size varies, a method that finds its own is there for comparison. */
static kin_status write_rows_of(const table *own, size_t method, kin_error *error) {
    const result_file file = own->varied->file;
    selector wanted = {file, own->sets->methods.items[method], .m = main_size(own)};
    if (!is_told_k(own->sets, method) && (file == FILE_K || file == FILE_K_ROWS || file == FILE_EQUAL_SIZE))
        wanted.file = FILE_SUMMARY;
    KIN_CLEANUP(numbers_free) numbers tried = {0};
    KIN_TRY(add_distinct(own->set, wanted, FIELD_SETTING, &tried, error));
    if (tried.count == 0 && next_record(own->set, wanted, NULL))
        write_row(own, method, wanted, NAN);
    const double best = tried.count > 1 ? best_f1(own, wanted, &tried) : NAN;
    for (size_t i = 0; i < tried.count; i++) {
        wanted.setting = tried.items[i];
        write_row(own, method, wanted, best);
    }
    return KIN_OK;
}

static kin_status write_range_cell(const table *own, const char *method, double m, field which, kin_error *error) {
    spread_over_embeddings found;
    KIN_TRY(measure_embeddings(own->set, method, m, which, &found, error));
    write_number_cell(own->stream, "%.2f", found.median);
    if (round(100 * found.lowest) < round(100 * found.highest))
        fprintf(own->stream, "(%.2f to %.2f) ", found.lowest, found.highest);
    return KIN_OK;
}

static kin_status write_embeddings_of(const table *own, size_t method, kin_error *error) {
    const char *name = own->sets->methods.items[method];
    const double m = main_size(own);
    spread_over_embeddings found;
    KIN_TRY(measure_embeddings(own->set, name, m, FIELD_F1, &found, error));
    if (found.count == 0)
        return KIN_OK;
    write_method_cell(own->stream, own->sets, method);
    write_number_cell(own->stream, "%.0f", (double)found.count);
    for (size_t i = 0; i < KIN_COUNT(measures); i++)
        KIN_TRY(write_range_cell(own, name, m, measures[i], error));
    for (size_t i = own->size_count; i-- > 0;)
        KIN_TRY(write_range_cell(own, name, own->sizes[i], FIELD_F1, error));
    end_row(own->stream);
    return KIN_OK;
}

static kin_status write_table(const page *out, const ablation *varied, const result_set *set, kin_error *error) {
    table own = {.stream = out->stream, .sets = out->sets, .set = set, .varied = varied};
    own.size_count = key_sizes_of(out->sets, set, own.sizes);
    write_header(&own);
    for (size_t method = 0; method < out->sets->methods.count; method++)
        KIN_TRY((varied->file == FILE_MIRROR ? write_embeddings_of : write_rows_of)(&own, method, error));
    return KIN_OK;
}

static kin_status write_introduction(const page *out, const ablation *varied, kin_error *error) {
    fprintf(out->stream, "\n## %s\n\n%s%s\n", varied->heading, varied->about,
            varied->column || varied->file == FILE_SWEEP ? " Each method's best F1 is in bold." : "");
    for (size_t i = 0; i < KIN_COUNT(varied->figures) && varied->figures[i]; i++)
        KIN_TRY(show_figure(out, varied->figures[i], error));
    return KIN_OK;
}

kin_status write_ablations(const page *out, kin_error *error) {
    for (size_t i = 0; i < KIN_COUNT(ablations); i++) {
        bool started = false;
        for (size_t j = 0; j < out->sets->count; j++) {
            if (!has_ablation(&out->sets->sets[j], ablations[i].file))
                continue;
            if (!started)
                KIN_TRY(write_introduction(out, &ablations[i], error));
            started = true;
            KIN_TRY(write_table(out, &ablations[i], &out->sets->sets[j], error));
        }
    }
    return KIN_OK;
}
