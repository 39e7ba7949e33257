/* Which classes a mean covers, and at which M a data set still has them all. */
#include <math.h>
#include <stdio.h>

#include "base/memory.h"
#include "results/results.h"

size_t count_classes(const result_set *set, selector wanted) {
    size_t count = 0;
    for (const record *each = NULL; (each = next_record(set, wanted, each)); count++)
        wanted.method = each->method;
    return count;
}

/* The selector of the rows that differ from this one in their class alone. */
static selector peers_of(const record *row, result_file file) {
    const double varied = row->values[FIELD_SETTING];
    return (selector){file, row->method, .m = row->values[FIELD_M], .setting = isnan(varied) ? 0 : varied};
}

void describe_classes(const result_set *set, selector wanted, char *text, size_t size) {
    size_t fewest = set->classes.count, most = 0;
    const char *label = "";
    for (const record *each = NULL; (each = next_record(set, wanted, each));) {
        const size_t count = count_classes(set, peers_of(each, wanted.file));
        wanted.method = each->method;
        label = each->label;
        fewest = kin_min(fewest, count);
        most = kin_max(most, count);
    }
    if (most == 1 && *label)
        snprintf(text, size, "class %s", label);
    else if (fewest < most)
        snprintf(text, size, "mean of %zu to %zu classes", fewest, most);
    else
        snprintf(text, size, "mean of %zu class%s", most, most == 1 ? "" : "es");
}

double size_near(const result_set *set, double m) {
    double below = 0, smallest = NAN;
    const record *first = next_record(set, (selector){0}, NULL);
    for (const record *each = NULL; (each = next_record(set, (selector){.label = first->label}, each));) {
        const double own = each->values[FIELD_M];
        smallest = fmin(smallest, own);
        if (own <= m && own > below && count_classes(set, peers_of(each, FILE_SUMMARY)) == set->classes.count)
            below = own;
    }
    return below > 0 ? below : smallest;
}

size_t key_sizes_of(const collection *sets, const result_set *set, double sizes[MOST_KEY_SIZES]) {
    size_t count = 0;
    for (size_t i = 0; i < sets->key_size_count; i++) {
        const double m = size_near(set, sets->key_sizes[i]);
        if (count == 0 || m != sizes[count - 1])
            sizes[count++] = m;
    }
    return count;
}
