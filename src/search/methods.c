#include "search/methods.h"

#include "baselines/active_svm.h"
#include "baselines/baselines.h"
#include "contrast/contrast.h"
#include "scan/scan.h"

static const kin_method methods[] = {
    {.info = {.name = "contrast",
              .summary = "learns what sets the examples apart, and where the set ends",
              .uses_negatives = true,
              .uses_answers = true},
     .run = kin_contrast,
     .spreads = true},
    {.info = {.name = "scan", .summary = "the paper's: rows that are unusual where the examples are"},
     .run = kin_scan,
     .spreads = true},
    {.info = {.name = "scan-both", .summary = "the scan on low and high values alike"},
     .run = kin_scan_both,
     .spreads = true},
    {.info = {.name = "kdtree-pre", .summary = "nearest to the examples' mean", .needs_k = true},
     .run = kin_kdtree_pre},
    {.info = {.name = "kdtree-post", .summary = "nearest to any example", .needs_k = true}, .run = kin_kdtree_post},
    {.info = {.name = "kdtree-pre-z", .summary = "kdtree-pre on z-scores", .needs_k = true}, .run = kin_kdtree_pre_z},
    {.info = {.name = "kdtree-post-z", .summary = "kdtree-post on z-scores", .needs_k = true},
     .run = kin_kdtree_post_z},
    {.info =
         {.name = "cosine-mean", .summary = "cosine to the examples' mean", .needs_k = true, .uses_negatives = true},
     .run = kin_cosine_mean},
    {.info =
         {.name = "cosine-best", .summary = "the best cosine to any example", .needs_k = true, .uses_negatives = true},
     .run = kin_cosine_best},
    {.info = {.name = "rrf", .summary = "reciprocal rank fusion of each example's cosine neighbours", .needs_k = true},
     .run = kin_rrf},
    {.info = {.name = "linear-svm",
              .summary = "a linear SVM, examples against the data",
              .needs_k = true,
              .uses_negatives = true},
     .run = kin_linear_svm},
    {.info = {.name = "autocut", .summary = "cosine-mean, cut at the first jump in distance", .uses_negatives = true},
     .run = kin_autocut},
    {.info = {.name = "cosine-threshold",
              .summary = "cosine-mean, cut where the examples score",
              .uses_negatives = true},
     .run = kin_cosine_threshold},
    {.info = {.name = "autocut-top",
              .summary = "cosine-mean's best 100 (or -k), cut at the third jump",
              .uses_negatives = true},
     .run = kin_autocut_top},
    {.info = {.name = "active-svm",
              .summary = "a linear SVM that learns from answers, cut at its boundary",
              .uses_negatives = true,
              .uses_answers = true},
     .run = kin_active_svm},
};
_Static_assert(KIN_COUNT(methods) <= KIN_MOST_METHODS, "raise KIN_MOST_METHODS");

const kin_method_info *kin_method_at(size_t index) {
    return index < KIN_COUNT(methods) ? &methods[index].info : NULL;
}

const kin_method *kin_method_chosen(const kin_options *options) {
    return &methods[options->method];
}
