/* Building and drawing every figure of a results folder. */
#include <errno.h>
#include <unistd.h>

#include "base/memory.h"
#include "figures/curves.h"

const figure_entry *figure_at(size_t index) {
    static const figure_entry *const lists[] = {protocol_figures, variant_figures, comparison_figures, review_figures};
    for (size_t i = 0; i < KIN_COUNT(lists); i++)
        for (const figure_entry *entry = lists[i]; entry->name; entry++)
            if (index-- == 0)
                return entry;
    return NULL;
}

/* The data sets that a figure on this topic shows, or NULL if it is not for these. */
static const collection *sets_shown(figure_topic topic, const study *all, const collection *sets) {
    if (topic == TOPIC_REVIEW)
        return sets->reviews ? sets : NULL;
    if (topic == TOPIC_MODELS)
        return sets->folder || all->models.count == 0 ? NULL : &all->models;
    if (sets->count == 0)
        return NULL;
    if (topic == TOPIC_COMPARISON)
        return shows_comparison(sets) ? sets : NULL;
    return topic == TOPIC_ABLATION || shows_measurements(sets) ? sets : NULL;
}

static char *file_name(const figure_entry *entry, const study *all, const collection *sets) {
    if (sets->folder)
        return kin_format("%s-%s", sets->folder, entry->name);
    if (entry->topic == TOPIC_COMPARISON)
        return kin_format("%s-%s", find_folder(all, "compare") ? "own" : "compare", entry->name);
    return kin_format("%s", entry->name);
}

kin_status build_figure(const figure_entry *entry, const study *all, const collection *sets, chart *figure, char **name,
                        kin_error *error) {
    KIN_TRY(chart_open(figure, error));
    *name = file_name(entry, all, sets);
    if (!*name)
        return KIN_FAIL_MEMORY(error);
    const collection *shown = sets_shown(entry->topic, all, sets);
    if (!shown)
        return KIN_OK;
    return entry->curves ? fill_curves(figure, shown, entry->file, entry->curves, error)
                         : entry->fill(figure, shown, error);
}

static kin_status draw_or_remove(const chart *figure, const char *folder, const char *name, kin_error *error) {
    static const char *const formats[] = {"png", "svg", "pdf"};
    for (size_t i = 0; i < KIN_COUNT(formats); i++) {
        KIN_OWNED char *path = kin_format("%s/%s.%s", folder, name, formats[i]);
        if (!path)
            return KIN_FAIL_MEMORY(error);
        if (figure->point_count)
            KIN_TRY(chart_draw(figure, path, error));
        else if (unlink(path) != 0 && errno != ENOENT)
            return KIN_FAIL_SYSTEM(error, path, "remove");
    }
    return KIN_OK;
}

static kin_status draw_collection(const study *all, const collection *sets, const char *folder, size_t *figure_count,
                                  kin_error *error) {
    for (size_t i = 0; figure_at(i); i++) {
        KIN_CLEANUP(chart_close) chart figure = {0};
        KIN_OWNED char *name = NULL;
        KIN_TRY(build_figure(figure_at(i), all, sets, &figure, &name, error));
        KIN_TRY(draw_or_remove(&figure, folder, name, error));
        *figure_count += figure.point_count > 0;
    }
    return KIN_OK;
}

kin_status draw_figures(const study *all, const char *folder, size_t *figure_count, kin_error *error) {
    KIN_TRY(make_folder(folder, error));
    *figure_count = 0;
    KIN_TRY(draw_collection(all, &all->own, folder, figure_count, error));
    for (size_t i = 0; i < all->folder_count; i++)
        KIN_TRY(draw_collection(all, &all->folders[i], folder, figure_count, error));
    return KIN_OK;
}
