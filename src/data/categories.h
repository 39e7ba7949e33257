/* A column of categories is a run of dimensions, one for each of its values. It weighs as one column. */
#ifndef KIN_DATA_CATEGORIES_H
#define KIN_DATA_CATEGORIES_H

#include "formats/table/table.h"

/* Where the column that begins at the dimension `first` ends. A column of numbers has one dimension. */
static inline size_t kin_column_end(const kin_table *table, size_t first) {
    const uint32_t category = table->category_of ? table->category_of[first] : 0;
    size_t end = first + 1;
    while (category > 0 && end < table->dimensions && table->category_of[end] == category)
        end++;
    return end;
}

/* A column's variance is the sum over its dimensions, which is the chance that two rows differ in it. This is that of a
 * column in which a tenth of the rows have one value and the rest another. A column with less is scaled as if it had
 * this much, so that a rare value does not become a huge z-score. */
#define KIN_LEAST_CATEGORY_VARIANCE 0.18

#endif
