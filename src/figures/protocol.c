/* The paper's three figures, and the ablations that vary one number. */
#include "figures/curves.h"

static const curve_figure against_m = {.heading = "Precision and recall against the number of examples",
                                       .measures = {FIELD_PRECISION, FIELD_RECALL},
                                       .x = {"Examples M", SCALE_POWERS_OF_2},
                                       .style = DRAW_BAND};

static const curve_figure result_size = {.heading = "The result's size against the number of examples",
                                         .untold = UNTOLD_ALONE,
                                         .measures = {FIELD_SIZE},
                                         .x = {"Examples M", SCALE_POWERS_OF_2},
                                         .y = {.scale = SCALE_LINEAR},
                                         .style = DRAW_BAND,
                                         .guide = GUIDE_Y_IS_1};

static const curve_figure precision_against_k = {.heading = "Precision against the result's size",
                                                 .sizes = LARGEST_M,
                                                 .untold = UNTOLD_AS_MARKS,
                                                 .measures = {FIELD_PRECISION},
                                                 .x = {"Rows returned / true size", SCALE_LINEAR},
                                                 .style = DRAW_BAND,
                                                 .guide = GUIDE_X_IS_1};

static const curve_figure recall_against_k = {.heading = "Recall against the result's size",
                                              .sizes = LARGEST_M,
                                              .untold = UNTOLD_AS_MARKS,
                                              .measures = {FIELD_RECALL},
                                              .x = {"Rows returned / true size", SCALE_LINEAR},
                                              .style = DRAW_BAND,
                                              .guide = GUIDE_X_IS_1};

static const curve_figure against_rows = {.heading = "Precision and recall against the number of rows returned",
                                          .sizes = LARGEST_M,
                                          .untold = UNTOLD_AS_MARKS,
                                          .measures = {FIELD_PRECISION, FIELD_RECALL},
                                          .x = {"Rows returned", SCALE_LOG},
                                          .style = DRAW_BAND};

static const curve_figure equal_size = {.heading = "F1 when the baselines return as many rows as the scan",
                                        .untold = UNTOLD_FROM_SUMMARY,
                                        .measures = {FIELD_F1},
                                        .x = {"Examples M", SCALE_POWERS_OF_2},
                                        .style = DRAW_BAND};

static const curve_figure alpha_max = {.heading = "The scan against the upper end of its α grid",
                                       .sizes = CURVE_PER_M,
                                       .measures = {FIELD_PRECISION, FIELD_RECALL, FIELD_F1},
                                       .x = {"Largest α of the grid", SCALE_UNIT}};

static const curve_figure fixed_alpha = {.heading = "The scan with one fixed α in place of the grid",
                                         .sizes = CURVE_PER_M,
                                         .measures = {FIELD_PRECISION, FIELD_RECALL, FIELD_F1},
                                         .x = {"Fixed α", SCALE_LINEAR}};

const figure_entry protocol_figures[] = {
    {"figure1", TOPIC_MEASUREMENTS, FILE_SUMMARY, .curves = &against_m},
    {"result-size", TOPIC_MEASUREMENTS, FILE_SUMMARY, .curves = &result_size},
    {"figure2", TOPIC_ABLATION, FILE_K, .curves = &precision_against_k},
    {"figure3", TOPIC_ABLATION, FILE_K, .curves = &recall_against_k},
    {"ablation-k-rows", TOPIC_ABLATION, FILE_K_ROWS, .curves = &against_rows},
    {"ablation-equal-size", TOPIC_ABLATION, FILE_EQUAL_SIZE, .curves = &equal_size},
    {"ablation-alpha-max", TOPIC_ABLATION, FILE_ALPHA_MAX, .curves = &alpha_max},
    {"ablation-alpha", TOPIC_ABLATION, FILE_ALPHA, .curves = &fixed_alpha},
    {0},
};
