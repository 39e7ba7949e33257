#include "contrast/order.h"

#include <gsl/gsl_interp.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"

static float item_at(const float *first, size_t stride, size_t place) {
    return *(const float *)((const char *)first + place * stride);
}

kin_status kin_order_make(const float *scores, const float *weights, size_t stride, size_t count, kin_order *order,
                          kin_error *error) {
    kin_order_free(order);
    order->above = kin_allocate(count + 1, sizeof *order->above);
    if (!order->above)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_hits_reserve(&order->hits, count, error));
    for (size_t place = 0; place < count; place++)
        order->hits.items[order->hits.count++] = (kin_hit){item_at(scores, stride, place), place};
    KIN_TRY(kin_hits_keep_best(&order->hits, SIZE_MAX, error));
    order->above[0] = 0;
    for (size_t i = 0; i < count; i++)
        order->above[i + 1] = order->above[i] + item_at(weights, stride, order->hits.items[i].row);
    return KIN_OK;
}

void kin_order_free(kin_order *order) {
    kin_hits_free(&order->hits);
    kin_free_at(&order->above);
}

void kin_order_ranks(const kin_order *order, float *ranks) {
    const kin_hit *hits = order->hits.items;
    for (size_t begin = 0, end = 0; begin < order->hits.count; begin = end) {
        for (end = begin + 1; end < order->hits.count && hits[end].score == hits[begin].score;)
            end++;
        for (size_t i = begin; i < end; i++)
            ranks[hits[i].row] = (float)(order->above[begin] + order->above[end - 1]) / 2;
    }
}

size_t kin_order_count_above(const kin_order *order, double score) {
    size_t low = 0, high = order->hits.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (order->hits.items[middle].score > score)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t kin_order_count_within(const kin_order *order, double rows) {
    return rows >= kin_order_total(order) ? order->hits.count
                                          : gsl_interp_bsearch(order->above, rows, 0, order->hits.count);
}
