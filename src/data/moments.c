/* Floating-point sums depend on their order. These do not: a first pass finds each dimension's range, and a second
 * rounds every term to grids so coarse that no addition rounds again (the pre-rounding of Demmel and Nguyen). Two
 * grids keep about 64 bits of each term at a million rows, and 44 at a billion. */
#include "data/moments.h"

#include <math.h>
#include <omp.h>

#include "base/memory.h"

enum { TASK_VALUES = 1 << 18, STRETCH_TASKS = 64 };

typedef struct {
    const kin_table *table;
    const kin_kernels *kernels;
    const kin_watcher *watcher;
    int threads;
    size_t task_rows;
    float *least, *most; /* a set for each thread, as are the sums */
    double *sums;
    const kin_summation *summation; /* NULL in the first pass */
} survey;

static void pass_over_rows(const survey *job) {
    const size_t dimensions = job->table->dimensions, rows = job->table->row_count;
    for (size_t begin = 0; begin < rows; begin += STRETCH_TASKS * job->task_rows) {
        const size_t end = kin_min(begin + STRETCH_TASKS * job->task_rows, rows);
#pragma omp parallel for num_threads(job->threads) schedule(static)
        for (size_t row = begin; row < end; row += job->task_rows) {
            const size_t own = (size_t)omp_get_thread_num() * dimensions, count = kin_min(job->task_rows, end - row);
            const float *values = job->table->values + row * dimensions;
            if (job->summation)
                job->kernels->sum(values, count, dimensions, job->summation, job->sums + KIN_SUM_PARTS * own);
            else
                job->kernels->widen(values, count, dimensions, job->least + own, job->most + own);
        }
        if (job->watcher)
            job->watcher->passed(job->watcher->context, job->summation ? "moments" : "ranges", begin, end - begin);
    }
}

static kin_status find_ranges(const survey *job, const kin_group *group, kin_error *error) {
    const size_t dimensions = job->table->dimensions, all = (size_t)job->threads * dimensions;
    for (size_t i = 0; i < all; i++) {
        job->least[i] = INFINITY;
        job->most[i] = -INFINITY;
    }
    pass_over_rows(job);
    for (size_t i = dimensions; i < all; i++) {
        job->least[i % dimensions] = fminf(job->least[i % dimensions], job->least[i]);
        job->most[i % dimensions] = fmaxf(job->most[i % dimensions], job->most[i]);
    }
    KIN_TRY(kin_group_reduce(group, job->least, dimensions, KIN_MIN_FLOAT, error));
    return kin_group_reduce(group, job->most, dimensions, KIN_MAX_FLOAT, error);
}

/* The least exponent with value < 2^exponent. */
static int exponent_above(double value) {
    int exponent = 0;
    frexp(value, &exponent);
    return exponent;
}

/* Returns the variance. */
static double conclude(kin_moments *moments, double rows) {
    const double offset = moments->sum / rows, variance = moments->squares / rows - offset * offset;
    moments->mean = moments->centre + offset;
    moments->std = sqrt(fmax(variance, 0));
    return variance;
}

kin_status kin_moments_compute(const kin_table *table, const kin_kernels *kernels, const kin_options *options,
                               const kin_watcher *watcher, kin_moments *moments, kin_error *error) {
    const size_t dimensions = table->dimensions, task_rows = kin_divide_up(TASK_VALUES, dimensions);
    const int threads = kin_thread_count(options, kin_min(table->row_count / task_rows, STRETCH_TASKS));
    const size_t all = (size_t)threads * dimensions, parts = KIN_SUM_PARTS * dimensions;
    KIN_OWNED float *ranges = kin_allocate(2 * all, sizeof *ranges);
    KIN_OWNED double *sums = kin_allocate_zeros(KIN_SUM_PARTS * all, sizeof *sums);
    KIN_OWNED double *centre = kin_allocate(2 * dimensions, sizeof *centre);
    if (!ranges || !sums || !centre)
        return KIN_FAIL_MEMORY(error);
    survey job = {table, kernels, watcher, threads, task_rows, ranges, ranges + all, sums, NULL};
    KIN_TRY(find_ranges(&job, options->group, error));

    /* The point of the range nearest to 0 is within sqrt(rows) deviations of the mean, so little cancels. */
    double *scale = centre + dimensions;
    for (size_t i = 0; i < dimensions; i++) {
        centre[i] = job.least[i] > 0 ? job.least[i] : job.most[i] < 0 ? job.most[i] : 0;
        scale[i] = ldexp(1, -exponent_above((double)job.most[i] - job.least[i]));
    }
    const int headroom = exponent_above((double)table->rows) + 1;
    const kin_summation summation = {centre, scale, ldexp(1.5, headroom), ldexp(1.5, 2 * headroom - 53)};
    job.summation = &summation;
    pass_over_rows(&job);
    for (size_t i = parts; i < KIN_SUM_PARTS * all; i++)
        sums[i % parts] += sums[i];
    KIN_TRY(kin_group_reduce(options->group, sums, parts, KIN_SUM_DOUBLE, error));

    for (size_t i = 0; i < dimensions; i++) {
        moments[i] = (kin_moments){
            .centre = centre[i],
            .sum = (sums[i] + sums[dimensions + i]) / scale[i],
            .squares = (sums[2 * dimensions + i] + sums[3 * dimensions + i]) / scale[i] / scale[i],
        };
        conclude(&moments[i], (double)table->rows);
    }
    return KIN_OK;
}

static void recompute(const kin_table *table, size_t dimension, const size_t *removed, size_t count,
                      kin_moments *moments) {
    bool started = false;
    for (size_t row = 0, next = 0; row < table->rows; row++) {
        if (next < count && removed[next] == row) {
            next++;
            continue;
        }
        const double value = table->values[row * table->dimensions + dimension];
        if (!started)
            *moments = (kin_moments){.centre = value};
        started = true;
        moments->sum += value - moments->centre;
        moments->squares += (value - moments->centre) * (value - moments->centre);
    }
    conclude(moments, (double)(table->rows - count));
}

void kin_moments_remove(const kin_table *table, const size_t *rows, size_t count, kin_moments *moments) {
    const double least_share_left = 1e-5; /* below this, more than 5 of the 16 digits have cancelled */
    const size_t dimensions = table->dimensions;
    const double left = (double)(table->rows - count);
    for (size_t dimension = 0; dimension < dimensions; dimension++) {
        kin_moments *each = &moments[dimension];
        const double before = each->squares;
        for (size_t i = 0; i < count; i++) {
            const double term = table->values[rows[i] * dimensions + dimension] - each->centre;
            each->sum -= term;
            each->squares -= term * term;
        }
        if (conclude(each, left) * left < least_share_left * before)
            recompute(table, dimension, rows, count, each);
    }
}
