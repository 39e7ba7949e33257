#include "search/methods.h"

#include "baselines/active_svm.h"
#include "baselines/baselines.h"
#include "contrast/contrast.h"
#include "scan/scan.h"

/* name, summary, needs K, uses negatives, uses answers; function; spreads */
static const kin_method methods[] = {
    {{"contrast", "learns what sets the examples apart, and where the set ends", false, true, true},
     kin_contrast,
     true},
    {{"scan", "the paper's: rows that are unusual where the examples are", false, false, false}, kin_scan, true},
    {{"scan-both", "the scan on low and high values alike", false, false, false}, kin_scan_both, true},
    {{"kdtree-pre", "nearest to the examples' mean", true, false, false}, kin_kdtree_pre, false},
    {{"kdtree-post", "nearest to any example", true, false, false}, kin_kdtree_post, false},
    {{"kdtree-pre-z", "kdtree-pre on z-scores", true, false, false}, kin_kdtree_pre_z, false},
    {{"kdtree-post-z", "kdtree-post on z-scores", true, false, false}, kin_kdtree_post_z, false},
    {{"cosine-mean", "cosine to the examples' mean", true, true, false}, kin_cosine_mean, false},
    {{"cosine-best", "the best cosine to any example", true, true, false}, kin_cosine_best, false},
    {{"rrf", "reciprocal rank fusion of each example's cosine neighbours", true, false, false}, kin_rrf, false},
    {{"linear-svm", "a linear SVM, examples against the data", true, true, false}, kin_linear_svm, false},
    {{"autocut", "cosine-mean, cut at the first jump in distance", false, true, false}, kin_autocut, false},
    {{"cosine-threshold", "cosine-mean, cut where the examples score", false, true, false},
     kin_cosine_threshold,
     false},
    {{"autocut-top", "cosine-mean's best 100 (or -k), cut at the third jump", false, true, false},
     kin_autocut_top,
     false},
    {{"active-svm", "a linear SVM that learns from answers, cut at its boundary", false, true, true},
     kin_active_svm,
     false},
};
_Static_assert(KIN_COUNT(methods) <= KIN_MOST_METHODS, "raise KIN_MOST_METHODS");

const kin_method_info *kin_method_at(size_t index) {
    return index < KIN_COUNT(methods) ? &methods[index].info : NULL;
}

const kin_method *kin_method_chosen(const kin_options *options) {
    return &methods[options->method];
}
