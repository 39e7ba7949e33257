/* The paper's three figures, and the ablations. */
#include "report/curves.h"

static const curve_figure figures[] = {
    {.name = "figure1",
     .heading = "Precision and recall against the number of examples",
     .measures = {FIELD_PRECISION, FIELD_RECALL},
     .x = {"Examples M", .scale = SCALE_POWERS_OF_2},
     .style = DRAW_BAND},
    {.name = "figure2",
     .heading = "Precision against the result's size",
     .file = FILE_K,
     .sizes = LARGEST_M,
     .measures = {FIELD_PRECISION},
     .x = {"Rows returned / true size", .scale = SCALE_LINEAR},
     .style = DRAW_BAND,
     .guide = GUIDE_X_IS_1,
     .marks_untold = true},
    {.name = "figure3",
     .heading = "Recall against the result's size",
     .file = FILE_K,
     .sizes = LARGEST_M,
     .measures = {FIELD_RECALL},
     .x = {"Rows returned / true size", .scale = SCALE_LINEAR},
     .style = DRAW_BAND,
     .guide = GUIDE_X_IS_1,
     .marks_untold = true},
    {.name = "result-size",
     .heading = "The result's size against the number of examples",
     .measures = {FIELD_SIZE},
     .x = {"Examples M", .scale = SCALE_POWERS_OF_2},
     .y = {.scale = SCALE_LINEAR},
     .style = DRAW_BAND,
     .guide = GUIDE_Y_IS_1,
     .untold_only = true},
    {.name = "ablation-alpha-max",
     .heading = "The scan against the upper end of its α grid",
     .file = FILE_ALPHA_MAX,
     .sizes = CURVE_PER_M,
     .measures = {FIELD_PRECISION, FIELD_RECALL, FIELD_F1},
     .x = {"Largest α of the grid", .scale = SCALE_UNIT}},
    {.name = "ablation-alpha",
     .heading = "The scan with one fixed α in place of the grid",
     .file = FILE_ALPHA,
     .sizes = CURVE_PER_M,
     .measures = {FIELD_PRECISION, FIELD_RECALL, FIELD_F1},
     .x = {"Fixed α", .scale = SCALE_LINEAR}},
};

kin_status visit_paper_figures(const collection *sets, figure_visitor *visit, void *context, kin_error *error) {
    for (size_t i = 0; i < KIN_COUNT(figures); i++)
        KIN_TRY(visit_curves(sets, &figures[i], figures[i].name, visit, context, error));
    return KIN_OK;
}
