#include "report/page.h"

#include <string.h>

#include "base/memory.h"
#include "figures/figures.h"
#include "report/markdown.h"

static void write_figure_path(const page *out, const char *name, const char *ending) {
    fprintf(out->stream, "(%s", *out->plots == '/' ? "" : out->to_front);
    write_link_path(out->stream, out->plots);
    fputc('/', out->stream);
    write_link_path(out->stream, name);
    fprintf(out->stream, ".%s)", ending);
}

kin_status show_figure(const page *out, const char *name, kin_error *error) {
    size_t index = 0;
    while (figure_at(index) && strcmp(figure_at(index)->name, name) != 0)
        index++;
    if (!figure_at(index))
        return KIN_FAIL(error, KIN_ERROR_CALL, "there is no figure '%s'", name);
    if (!out->plots)
        return KIN_OK;
    KIN_CLEANUP(chart_close) chart figure = {0};
    KIN_OWNED char *file = NULL;
    KIN_TRY(build_figure(figure_at(index), out->all, out->sets, &figure, &file, error));
    if (figure.point_count == 0)
        return KIN_OK;
    fprintf(out->stream, "\n[![%s]", figure.heading);
    write_figure_path(out, file, "png");
    fputc(']', out->stream);
    write_figure_path(out, file, "pdf");
    fputc('\n', out->stream);
    return KIN_OK;
}
