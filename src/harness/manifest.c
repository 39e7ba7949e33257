#include "harness/manifest.h"

#include <gsl/gsl_version.h>
#include <inttypes.h>
#include <jansson.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/utsname.h>
#include <time.h>
#include <xxhash.h>

#include "base/file.h"

bool checksum_program(uint64_t *checksum) {
    kin_mapping program;
    /* A chroot may have no /proc. NOLINTNEXTLINE(performance-no-int-to-ptr) */
    const char *started_as = (const char *)getauxval(AT_EXECFN);
    if (kin_mapping_open("/proc/self/exe", &program, NULL) != KIN_OK &&
        (!started_as || kin_mapping_open(started_as, &program, NULL) != KIN_OK))
        return false;
    *checksum = XXH64(program.bytes, program.size, 0);
    kin_mapping_close(&program);
    return true;
}

/* The review draws on keys of the protocol, such as the seed. Whether it runs alone changes none of its results. */
static const char *text_for_part(const settings *typed, config_key key, experiment_part part) {
    const bool bears = !is_review_key(key) || (part == PART_REVIEW && key != KEY_REVIEW_ONLY);
    return bears ? settings_text(typed, key) : NULL;
}

uint64_t checksum_experiment(const experiment *work, experiment_part part) {
    uint64_t hash = work->set.checksum;
    for (config_key key = 0; key < KEY_COUNT; key++) {
        const char *text = text_for_part(&work->setup.typed, key, part);
        hash = XXH64(text ? text : "", text ? strlen(text) : 0, hash + key);
        const char *list = settings_sweep_text(&work->setup.typed, key);
        hash = list ? XXH64(list, strlen(list), hash) : hash;
    }
    return hash;
}

static void describe_key(json_t *sections, const char *section, const char *name, const char *text) {
    if (!text)
        return;
    if (!json_object_get(sections, section))
        json_object_set_new(sections, section, json_object());
    json_object_set_new(json_object_get(sections, section), name, json_string(text));
}

static json_t *describe_config(const settings *typed, experiment_part part) {
    json_t *sections = json_object();
    for (config_key key = 0; key < KEY_COUNT; key++)
        describe_key(sections, config_keys[key].section, config_keys[key].name, text_for_part(typed, key, part));
    for (config_key key = 0; key < KEY_COUNT; key++) {
        char name[64];
        snprintf(name, sizeof name, "%s.%s", config_keys[key].section, config_keys[key].name);
        describe_key(sections, "sweep", name, settings_sweep_text(typed, key));
    }
    return sections;
}

kin_status write_manifest(FILE *stream, const experiment *work, experiment_part part, const run_facts *facts,
                          kin_error *error) {
    char finished[32] = "";
    struct tm parts;
    if (gmtime_r(&(time_t){time(NULL)}, &parts))
        strftime(finished, sizeof finished, "%Y-%m-%dT%H:%M:%SZ", &parts);
    struct utsname machine = {0};
    uname(&machine);
    json_auto_t *program = json_pack("{ss so ss ss ss}", "version", kin_version_string(), "checksum",
                                     json_sprintf("%016" PRIx64, facts->program_checksum), "compiler", __VERSION__,
                                     "gsl", gsl_version, "kernels", kin_kernel_name(NULL));
    json_auto_t *data =
        json_pack("{so sI sI}", "checksum", json_sprintf("%016" PRIx64, work->set.checksum), "rows",
                  (json_int_t)work->set.rows, "dimensions", (json_int_t)kin_data_dimensions(work->set.data));
    json_auto_t *run =
        json_pack("{ss sf sI sI sI sI ss}", "finished", finished, "seconds", facts->seconds, "draws",
                  (json_int_t)facts->draws, "reused_draws", (json_int_t)facts->reused_draws, "ranks",
                  (json_int_t)facts->ranks, "threads", (json_int_t)facts->threads, "machine", machine.machine);
    json_auto_t *manifest = json_pack("{so sO sO sO}", "config", describe_config(&work->setup.typed, part), "data",
                                      data, "program", program, "run", run);
    if (!manifest)
        return KIN_FAIL_MEMORY(error);
    json_dumpf(manifest, stream, JSON_INDENT(2) | JSON_REAL_PRECISION(4));
    fputc('\n', stream);
    return KIN_OK;
}
