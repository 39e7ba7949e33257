/* Floating-point sums depend on their order. These do not: a first pass finds each dimension's range, and a second
 * rounds every term to grids so coarse that no addition rounds again (the pre-rounding of Demmel and Nguyen). Two
 * grids keep about 64 bits of each term at a million rows, and 44 at a billion. */
#include "data/moments.h"

#include <math.h>
#include <omp.h>

#include "base/memory.h"
#include "base/threads.h"

enum { TASK_VALUES = 1 << 18, TASKS_PER_BLOCK = 64 };

/* The kernel's sums are followed by a count of the missing cells. Each has a number for every dimension. */
enum { MISSING_CELLS = KIN_SUM_PARTS, SUM_KINDS };

/* The arrays have a part for each thread. */
typedef struct {
    const kin_table *table;
    const kin_kernels *kernels;
    const kin_options *options;
    const kin_watcher *watcher;
    size_t threads;
    size_t task_rows;
    float *least, *most;
    float *filled_rows;             /* room for one row */
    double *sums;                   /* [thread][SUM_KINDS][dimension] */
    const kin_summation *summation; /* NULL in the first pass */
} survey;

/* A missing cell is summed as the centre, which adds nothing. The centre is always a float. */
static void sum_with_gaps(const survey *job, const float *values, size_t rows, float *filled, double *sums) {
    const size_t dimensions = job->table->dimensions;
    for (size_t row = 0; row < rows; row++, values += dimensions) {
        for (size_t i = 0; i < dimensions; i++) {
            const bool missing = isnan(values[i]);
            filled[i] = missing ? (float)job->summation->centre[i] : values[i];
            sums[MISSING_CELLS * dimensions + i] += missing;
        }
        job->kernels->sum(filled, 1, dimensions, job->summation, sums);
    }
}

static void run_task(const survey *job, size_t first_row, size_t rows) {
    const size_t dimensions = job->table->dimensions, own = (size_t)omp_get_thread_num() * dimensions;
    const float *values = job->table->values + first_row * dimensions;
    if (!job->summation)
        job->kernels->extend_ranges(values, rows, dimensions, job->least + own, job->most + own);
    else if (job->table->has_missing)
        sum_with_gaps(job, values, rows, job->filled_rows + own, job->sums + SUM_KINDS * own);
    else
        job->kernels->sum(values, rows, dimensions, job->summation, job->sums + SUM_KINDS * own);
}

static kin_status pass_over_rows(const survey *job, kin_error *error) {
    const size_t rows = job->table->row_count, block_rows = TASKS_PER_BLOCK * job->task_rows;
    for (size_t begin = 0; begin < rows; begin += block_rows) {
        KIN_TRY(kin_fail_if_stopped(job->options->stop_flag, error));
        const size_t end = kin_min(begin + block_rows, rows);
#pragma omp parallel for num_threads(kin_threads_available(job->threads)) schedule(static)
        for (size_t row = begin; row < end; row += job->task_rows)
            run_task(job, row, kin_min(job->task_rows, end - row));
        if (job->watcher)
            job->watcher->passed(job->watcher->context, job->summation ? "moments" : "ranges", begin, end - begin);
    }
    return KIN_OK;
}

/* Leaves the whole group's ranges in the first thread's part. A dimension with no values gets the range 0 to 0. */
static kin_status find_ranges(const survey *job, kin_error *error) {
    const size_t dimensions = job->table->dimensions, all = job->threads * dimensions;
    for (size_t i = 0; i < all; i++) {
        job->least[i] = INFINITY;
        job->most[i] = -INFINITY;
    }
    KIN_TRY(pass_over_rows(job, error));
    for (size_t i = dimensions; i < all; i++) {
        job->least[i % dimensions] = fminf(job->least[i % dimensions], job->least[i]);
        job->most[i % dimensions] = fmaxf(job->most[i % dimensions], job->most[i]);
    }
    KIN_TRY(kin_group_reduce(job->options->group, job->least, dimensions, KIN_MIN_FLOAT, error));
    KIN_TRY(kin_group_reduce(job->options->group, job->most, dimensions, KIN_MAX_FLOAT, error));
    for (size_t i = 0; i < dimensions; i++)
        if (job->least[i] > job->most[i])
            job->least[i] = job->most[i] = 0;
    return KIN_OK;
}

/* The least exponent with value < 2^exponent. */
static int exponent_above(double value) {
    int exponent = 0;
    frexp(value, &exponent);
    return exponent;
}

/* Sets the mean and the deviation from the sums. Returns the variance, which rounding may have made negative. */
static double derive_mean_and_std(kin_moments *moments) {
    if (moments->count == 0) {
        *moments = (kin_moments){0};
        return 0;
    }
    const double count = (double)moments->count;
    const double offset = moments->sum / count, variance = moments->squares / count - offset * offset;
    moments->mean = moments->centre + offset;
    moments->std = sqrt(fmax(variance, 0));
    return variance;
}

kin_status kin_moments_compute(const kin_table *table, const kin_kernels *kernels, const kin_options *options,
                               const kin_watcher *watcher, kin_moments *moments, kin_error *error) {
    const size_t dimensions = table->dimensions, task_rows = kin_divide_up(TASK_VALUES, dimensions);
    const size_t threads = (size_t)kin_thread_count(options, kin_min(table->row_count / task_rows, TASKS_PER_BLOCK));
    const size_t all = threads * dimensions, sums_per_thread = SUM_KINDS * dimensions;
    KIN_OWNED float *least = kin_allocate(all, sizeof *least);
    KIN_OWNED float *most = kin_allocate(all, sizeof *most);
    KIN_OWNED float *filled_rows = kin_allocate(table->has_missing ? all : 0, sizeof *filled_rows);
    KIN_OWNED double *sums = kin_allocate_zeros(SUM_KINDS * all, sizeof *sums);
    KIN_OWNED double *centre = kin_allocate(dimensions, sizeof *centre);
    KIN_OWNED double *scale = kin_allocate(dimensions, sizeof *scale);
    if (!least || !most || !filled_rows || !sums || !centre || !scale)
        return KIN_FAIL_MEMORY(error);
    survey job = {table, kernels, options, watcher, threads, task_rows, least, most, filled_rows, sums, NULL};
    KIN_TRY(find_ranges(&job, error));

    /* The point of the range nearest to 0 is within sqrt(rows) deviations of the mean, so little cancels. */
    for (size_t i = 0; i < dimensions; i++) {
        centre[i] = least[i] > 0 ? least[i] : most[i] < 0 ? most[i] : 0;
        scale[i] = ldexp(1, -exponent_above((double)most[i] - least[i]));
    }
    const int headroom = exponent_above((double)table->rows) + 1;
    const kin_summation summation = {centre, scale, ldexp(1.5, headroom), ldexp(1.5, 2 * headroom - 53)};
    job.summation = &summation;
    KIN_TRY(pass_over_rows(&job, error));
    for (size_t i = sums_per_thread; i < SUM_KINDS * all; i++)
        sums[i % sums_per_thread] += sums[i];
    KIN_TRY(kin_group_reduce(options->group, sums, sums_per_thread, KIN_SUM_DOUBLE, error));

    for (size_t i = 0; i < dimensions; i++) {
        const double *own = sums + i;
        moments[i] = (kin_moments){
            .centre = centre[i],
            .sum = (own[KIN_COARSE_TERMS * dimensions] + own[KIN_FINE_TERMS * dimensions]) / scale[i],
            .squares =
                (own[KIN_COARSE_SQUARES * dimensions] + own[KIN_FINE_SQUARES * dimensions]) / scale[i] / scale[i],
            .count = table->rows - (size_t)own[MISSING_CELLS * dimensions],
        };
        derive_mean_and_std(&moments[i]);
    }
    return KIN_OK;
}

/* One dimension's moments afresh, from all rows but the `count` removed ones. */
static void recompute(const kin_table *table, size_t dimension, const size_t *removed, size_t count,
                      kin_moments *moments) {
    *moments = (kin_moments){0};
    for (size_t row = 0, next = 0; row < table->rows; row++) {
        if (next < count && removed[next] == row) {
            next++;
            continue;
        }
        const double value = table->values[row * table->dimensions + dimension];
        if (isnan(value))
            continue;
        if (moments->count++ == 0)
            moments->centre = value;
        moments->sum += value - moments->centre;
        moments->squares += (value - moments->centre) * (value - moments->centre);
    }
    derive_mean_and_std(moments);
}

void kin_moments_remove(const kin_table *table, const size_t *rows, size_t count, kin_moments *moments) {
    const double least_share_left = 1e-5; /* below this, more than 5 of the 16 digits have cancelled */
    const size_t dimensions = table->dimensions;
    for (size_t dimension = 0; dimension < dimensions; dimension++) {
        kin_moments *each = &moments[dimension];
        const double before = each->squares;
        for (size_t i = 0; i < count; i++) {
            const double term = table->values[rows[i] * dimensions + dimension] - each->centre;
            if (isnan(term))
                continue;
            each->sum -= term;
            each->squares -= term * term;
            each->count--;
        }
        const double variance = derive_mean_and_std(each);
        if (variance * (double)each->count < least_share_left * before)
            recompute(table, dimension, rows, count, each);
    }
}

double kin_mean_of_present(const float *vectors, size_t count, size_t dimensions, size_t dimension, size_t *present) {
    double sum = 0;
    size_t summed = 0;
    for (size_t i = 0; i < count; i++) {
        const float value = vectors[i * dimensions + dimension];
        if (!isnan(value)) {
            sum += value;
            summed++;
        }
    }
    if (present)
        *present = summed;
    return summed > 0 ? sum / (double)summed : NAN;
}
