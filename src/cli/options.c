#include "cli/options.h"

#include <string.h>

#include "base/options.h"
#include "output/escape.h"

#define TEXT_OF(value) #value
#define DEFAULT(value) " (default: " TEXT_OF(value) ")"

const flag reading_flags[] = {
    {"array", "NAME", "which of a file's several matrices", 0},
    {"columns", "A,B", "use just these columns as features", 0},
    {"ignore", "A,B", "do not use these columns as features", 0},
    {"categories", "auto|A,B", "use these columns of words as features too; auto takes all that suit", 0},
    {"missing", "WHAT", "a table's missing cells: skip (default) or refuse", 0},
    {"id-column", "NAME", "the column that identifies a row", 0},
    {"metadata", "FILE", "ids and text for the rows, joined by id if both have ids, or else by position", 0},
    {"threads", "N", "threads (default: every core)", 0},
    {0},
};

const flag method_flags[] = {
    {"method", "NAME", "'kinscan --help' lists them (default: contrast)", 'm'},
    {"k", "K", "at most K matches; for the baselines, exactly K", 'k'},
    {"exact", NULL, "let contrast score every row, not a shortlist", 0},
    {"shortlist", NULL, "let contrast use a shortlist even on small data", 0},
    {"permutations", "N", "random sets behind the p-value (default: 39 to 999, by their cost)", 0},
    {0},
};

const flag scan_flags[] = {
    {"statistic", "NAME", "scan: berk-jones (default), higher-criticism or kolmogorov-smirnov", 0},
    {"tail", "SIDE", "scan: lower (default), upper or both", 0},
    {"alpha-max", "A", "scan: the grid's largest alpha" DEFAULT(KIN_DEFAULT_ALPHA_MAX), 0},
    {"alpha-steps", "N", "scan: alphas in the grid" DEFAULT(KIN_DEFAULT_ALPHA_STEPS), 0},
    {"alpha", "A", "scan: one alpha in place of the grid", 0},
    {"p-values", "KIND", "scan: normal (default), or rank for columns that are far from normal", 0},
    {0},
};

const flag sampling_flags[] = {
    {"sampling", "NAME", "how to choose the questions: uncertainty (default) or relevance", 0},
    {0},
};

const flag sentence_flags[] = {
    {"like", "TEXT", "a typed sentence as an example; " NEEDS_EMBED_PACKAGE, 0},
    {"model", "NAME", "for --like: the model that embedded the data", 0},
    {"prefix", "TEXT", "for --like: text that the model expects before a query", 0},
    {"pooling", "HOW", "for --like: the pooling that the data was embedded with", 0},
    {0},
};

static bool is_listed(const char *name, const flag *list) {
    while (list->name && strcmp(list->name, name) != 0)
        list++;
    return list->name != NULL;
}

static bool is_library_option(const char *name) {
    return is_listed(name, reading_flags) || is_listed(name, method_flags) || is_listed(name, scan_flags) ||
           is_listed(name, sampling_flags) || strcmp(name, "ask") == 0;
}

kin_status options_from_flags(const invocation *call, kin_options **options, kin_error *error) {
    KIN_TRY(kin_options_create(options, error));
    (*options)->group = call->group;
    for (size_t i = 0; i < call->flags.count; i++) {
        const char *given = call->flags.items[i];
        if (is_listed(given, sentence_flags))
            return KIN_FAIL(error, KIN_ERROR_CALL, "--%s is a flag of the Python package's kinscan command, and %s",
                            given, strcmp(given, "like") == 0 ? NEEDS_EMBED_PACKAGE : "goes with --like");
        if (!is_library_option(given))
            continue;
        char name[32];
        snprintf(name, sizeof name, "%s", given);
        for (char *dash = strchr(name, '-'); dash; dash = strchr(dash, '-'))
            *dash = '_';
        KIN_TRY(kin_options_set(*options, name, call->values.items[i], error));
    }
    return KIN_OK;
}

kin_status open_operand(const invocation *call, const kin_options *options, kin_data **data, kin_error *error) {
    KIN_TRY(kin_data_open(call->operands.items[0], options, data, error));
    if (kin_group_rank(call->group) == 0 && *kin_data_summary(*data))
        print_note("%s", kin_data_summary(*data));
    return KIN_OK;
}

kin_status choose_format(const invocation *call, const char *const *names, size_t count, size_t *index,
                         kin_error *error) {
    const char *wanted = flag_value(call, "format");
    *index = wanted ? kin_nearest_word(wanted, names, count) : 0;
    if (wanted && strcmp(wanted, names[*index]) != 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "unknown format '%s'; the nearest is '%s'", wanted, names[*index]);
    return KIN_OK;
}
