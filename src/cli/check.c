#include "cli/check.h"

#include <string.h>
#include <sys/stat.h>

const flag check_flags[] = {
    {"check", "N", "measure precision and recall on a random sample of N rows", 0},
    {"check-answers", "FILE", "the answers about that sample, which must be kept apart from --answers", 0},
    {0},
};

static kin_status read_size(const invocation *call, size_t *size, kin_error *error) {
    const char *text = flag_value(call, "check");
    if (!kin_parse_size(text, size) || *size == 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "--check takes a whole number from 1, not '%.100s'", text);
    return KIN_OK;
}

static bool is_same_file(const char *path, const char *other_path) {
    struct stat file, other;
    return strcmp(path, other_path) == 0 || (stat(path, &file) == 0 && stat(other_path, &other) == 0 &&
                                             file.st_dev == other.st_dev && file.st_ino == other.st_ino);
}

kin_status refuse_misused_check(const invocation *call, const query_set *set, kin_error *error) {
    size_t size = 0;
    if (flag_value(call, "check"))
        KIN_TRY(read_size(call, &size, error));
    else if (flag_value(call, "check-answers"))
        return KIN_FAIL(error, KIN_ERROR_CALL, "--check-answers needs --check N, with the N that drew the sample");
    for (size_t i = 0; i < call->flags.count; i++) {
        if (strcmp(call->flags.items[i], "check-answers") != 0)
            continue;
        for (size_t answers = 0; answers < set->words[ANSWERS].count; answers++)
            if (is_same_file(call->values.items[i], set->words[ANSWERS].items[answers]))
                return KIN_FAIL(error, KIN_ERROR_CALL,
                                "%s: --check-answers needs a file of its own, since --answers changes the result "
                                "and with it the sample",
                                call->values.items[i]);
    }
    return KIN_OK;
}

kin_status draw_check(const invocation *call, const kin_query *query, const kin_options *options,
                      const kin_result *result, kin_check **check, kin_error *error) {
    size_t size = 0;
    KIN_TRY(read_size(call, &size, error));
    KIN_TRY(kin_check_draw(query, options, result, size, check, error));
    for (size_t i = 0; i < call->flags.count; i++)
        if (strcmp(call->flags.items[i], "check-answers") == 0)
            KIN_TRY(kin_check_add_answers(*check, call->values.items[i], error));
    return KIN_OK;
}
