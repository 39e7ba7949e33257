#include "contrast/ranking.h"

#include <math.h>
#include <stdlib.h>

static kin_status gather_in_order(const kin_data *data, const kin_hits *own, kin_hits *all, kin_error *error) {
    KIN_TRY(kin_hits_reserve(all, own->count, error));
    for (all->count = 0; all->count < own->count; all->count++)
        all->items[all->count] = own->items[all->count];
    KIN_TRY(kin_hits_gather(data, all, error));
    return kin_hits_keep_best(all, SIZE_MAX, error);
}

kin_status kin_ranking_make(const kin_problem *problem, const kin_pool *pool, kin_ranking *ranking, kin_error *error) {
    kin_ranking_free(ranking);
    KIN_CLEANUP(kin_hits_free) kin_hits sampled = {0};
    kin_hits *hits = &ranking->hits;
    KIN_TRY(gather_in_order(problem->data, &pool->listed, hits, error));
    KIN_TRY(gather_in_order(problem->data, &pool->sampled, &sampled, error));
    KIN_TRY(kin_hits_reserve(hits, sampled.count, error));
    size_t listed = hits->count;
    const double weight = (double)(problem->candidate_count - listed) / (double)kin_max(sampled.count, 1);
    hits->count += sampled.count;
    ranking->ends = kin_allocate(hits->count, sizeof *ranking->ends);
    if (!ranking->ends)
        return KIN_FAIL_MEMORY(error);
    /* Merged in place, from the back. */
    for (size_t at = hits->count; at-- > 0;) {
        ranking->ends[at] = (double)listed + weight * (double)sampled.count;
        const bool from_sample = sampled.count > 0 && (listed == 0 || sampled.items[sampled.count - 1].score <=
                                                                          hits->items[listed - 1].score);
        hits->items[at] = from_sample ? sampled.items[--sampled.count] : hits->items[--listed];
    }
    ranking->total = ranking->ends[hits->count - 1];
    return KIN_OK;
}

/* The hit that stands for this rank. */
static size_t hit_at(const kin_ranking *ranking, double rank) {
    size_t low = 0, high = ranking->hits.count - 1;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (ranking->ends[middle] < rank)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static double middle_of(const kin_ranking *ranking, size_t hit) {
    return ((hit ? ranking->ends[hit - 1] : 0) + ranking->ends[hit]) / 2;
}

double kin_ranking_score_at(const kin_ranking *ranking, double rank) {
    const size_t own = hit_at(ranking, rank);
    const size_t before = own - (own > 0 && rank < middle_of(ranking, own));
    const kin_hit *hits = ranking->hits.items;
    const double past = rank - middle_of(ranking, before);
    if (past <= 0 || before + 1 == ranking->hits.count)
        return hits[before].score;
    const double span = middle_of(ranking, before + 1) - middle_of(ranking, before);
    return hits[before].score + (hits[before + 1].score - hits[before].score) * past / span;
}

size_t kin_ranking_count_from(const kin_ranking *ranking, double score) {
    size_t count = 0;
    while (count < ranking->hits.count && ranking->hits.items[count].score >= score)
        count++;
    return count;
}

kin_status kin_ranking_stratify(const kin_ranking *ranking, const kin_data *data, size_t most, kin_strata *strata,
                                kin_error *error) {
    const double offset = 30; /* about this many strata of single rows, before they begin to lengthen */
    kin_strata_free(strata);
    kin_hits *middles = &strata->middles;
    KIN_TRY(kin_hits_reserve(middles, most, error));
    strata->shares = kin_allocate_zeros(most, sizeof *strata->shares);
    if (!strata->shares)
        return KIN_FAIL_MEMORY(error);
    double begin = 0;
    for (size_t i = 1; i <= most; i++) {
        const double end = round(offset * pow(1 + ranking->total / offset, (double)i / (double)most) - offset);
        if (end == begin)
            continue;
        const size_t hit = hit_at(ranking, (begin + end) / 2), row = ranking->hits.items[hit].row;
        if (middles->count == 0 || middles->items[middles->count - 1].row != row)
            middles->items[middles->count++] = (kin_hit){ranking->ends[hit], row};
        strata->shares[middles->count - 1] += (end - begin) / ranking->total;
        begin = end;
    }
    return kin_hits_fetch(data, middles, &strata->vectors, error);
}

void kin_pool_free(kin_pool *pool) {
    kin_hits_free(&pool->listed);
    kin_hits_free(&pool->sampled);
}

void kin_ranking_free(kin_ranking *ranking) {
    kin_hits_free(&ranking->hits);
    kin_free_at(&ranking->ends);
}

void kin_strata_free(kin_strata *strata) {
    kin_hits_free(&strata->middles);
    kin_free_at(&strata->shares);
    kin_free_at(&strata->vectors);
}
