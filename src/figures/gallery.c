/* Drawing every figure of a results folder. */
#include <errno.h>
#include <unistd.h>

#include "base/memory.h"
#include "report/figures.h"

typedef struct {
    const char *folder;
    size_t count;
} drawing;

static kin_status draw_figure(void *context, const char *name, const chart *figure, kin_error *error) {
    static const char *const formats[] = {"png", "svg"};
    drawing *job = context;
    for (size_t i = 0; i < KIN_COUNT(formats); i++) {
        KIN_OWNED char *path = kin_format("%s/%s.%s", job->folder, name, formats[i]);
        if (!path)
            return KIN_FAIL_MEMORY(error);
        if (figure->point_count)
            KIN_TRY(chart_draw(figure, path, error));
        else if (unlink(path) != 0 && errno != ENOENT)
            return KIN_FAIL_SYSTEM(error, path, "remove");
    }
    job->count += figure->point_count > 0;
    return KIN_OK;
}

kin_status draw_figures(const study *all, const char *folder, size_t *figure_count, kin_error *error) {
    static const collection nothing = {0};
    drawing job = {folder, 0};
    KIN_TRY(make_folder(folder, error));
    KIN_TRY(visit_paper_figures(&all->own, draw_figure, &job, error));
    comparison parts[COMPARISON_COUNT];
    list_comparisons(all, parts);
    for (size_t i = 0; i < COMPARISON_COUNT; i++)
        KIN_TRY(visit_comparison_figures(parts[i].sets ? parts[i].sets : &nothing, parts[i].prefix, draw_figure, &job,
                                         error));
    *figure_count = job.count;
    return KIN_OK;
}
