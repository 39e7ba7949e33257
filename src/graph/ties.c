/* With many landmarks, the space is split into regions around a few centres, as in an inverted file. Each landmark is
 * listed in its several nearest regions, and a point looks only at the list of its own. */
#include "graph/ties.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "graph/points.h"

enum { REGIONS = 48, FEWEST_FOR_REGIONS = 1536, REGION_ROUNDS = 3, FEWEST_LISTED = 64 };
enum { PRODUCT_POINTS = 128 };

/* Centres to compare points with. `numbers` says which landmark each is, or is NULL if they are all, in order. */
typedef struct {
    const float *centres;
    const uint16_t *numbers;
    size_t count;
} centre_list;

typedef struct {
    size_t width, region_count; /* the floats of a point; 0 regions if every point meets every landmark */
    float *region_centres, *listed_centres;
    uint16_t *listed_numbers;
    centre_list all, lists[REGIONS];
} finder;

static void free_finder(finder *find) {
    free(find->region_centres);
    free(find->listed_centres);
    free(find->listed_numbers);
}

void kin_centre_complete(float *centre, size_t components) {
    centre[components] = -cblas_sdot((int)components, centre, 1, centre, 1) / 2;
}

kin_status kin_centres_move(const float *coordinates, const kin_ties *ties, size_t coordinate_count, size_t components,
                            float *centres, size_t count, kin_error *error) {
    const size_t width = components + 1;
    KIN_OWNED double *sums = kin_allocate_zeros(count, width * sizeof *sums);
    if (!sums)
        return KIN_FAIL_MEMORY(error);
    for (size_t point = 0; point < coordinate_count; point++)
        for (size_t i = 0; i < width; i++) /* a point ends in 1, so the last sum counts the points */
            sums[ties[point].landmarks[0] * width + i] += coordinates[point * width + i];
    for (size_t centre = 0; centre < count; centre++) {
        const double *sum = sums + centre * width;
        for (size_t i = 0; sum[components] > 0 && i < components; i++)
            centres[centre * width + i] = (float)(sum[i] / sum[components]);
        kin_centre_complete(centres + centre * width, components);
    }
    return KIN_OK;
}

/* Of a list that is too short, the nearest takes the remaining ties. */
static kin_ties highest_products(const float *products, const centre_list *list) {
    float best[KIN_TIES];
    kin_ties ties = {{0}};
    for (size_t i = 0; i < KIN_TIES; i++)
        best[i] = -INFINITY;
    for (size_t i = 0; i < list->count; i++) {
        if (!(products[i] > best[KIN_TIES - 1]))
            continue;
        size_t place = KIN_TIES - 1;
        for (; place > 0 && best[place - 1] < products[i]; place--) {
            best[place] = best[place - 1];
            ties.landmarks[place] = ties.landmarks[place - 1];
        }
        best[place] = products[i];
        ties.landmarks[place] = list->numbers ? list->numbers[i] : (uint16_t)i;
    }
    for (size_t i = list->count; i < KIN_TIES; i++)
        ties.landmarks[i] = ties.landmarks[0];
    return ties;
}

/* Ties the points that `chosen` names, or the first `count` if it is NULL. Returns false if memory ran out. */
static bool tie_to_list(const centre_list *list, size_t width, const float *coordinates, const size_t *chosen,
                        size_t count, kin_ties *ties) {
    const size_t most = kin_min(count, PRODUCT_POINTS);
    KIN_OWNED float *points = kin_allocate(most, (width + list->count) * sizeof *points);
    if (!points)
        return false;
    float *products = points + most * width;
    for (size_t first = 0; first < count; first += most) {
        const size_t taken = kin_min(most, count - first);
        for (size_t i = 0; i < taken; i++)
            memcpy(points + i * width, coordinates + (chosen ? chosen[first + i] : first + i) * width,
                   width * sizeof *points);
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)taken, (int)list->count, (int)width, 1, points,
                    (int)width, list->centres, (int)width, 0, products, (int)list->count);
        for (size_t i = 0; i < taken; i++)
            ties[chosen ? chosen[first + i] : first + i] = highest_products(products + i * list->count, list);
    }
    return true;
}

/* Ties up to KIN_TIED_AT_ONCE points. Returns false if memory ran out. */
static bool tie_batch(const finder *find, const float *coordinates, size_t count, kin_ties *ties) {
    if (find->region_count == 0)
        return tie_to_list(&find->all, find->width, coordinates, NULL, count, ties);
    KIN_OWNED kin_ties *regions = kin_allocate(count, sizeof *regions);
    KIN_OWNED size_t *chosen = kin_allocate(count, sizeof *chosen);
    bool done = regions && chosen &&
                tie_to_list(&(centre_list){find->region_centres, NULL, REGIONS}, find->width, coordinates, NULL, count,
                            regions);
    for (size_t region = 0; done && region < REGIONS; region++) {
        size_t inside = 0;
        for (size_t i = 0; i < count; i++) {
            chosen[inside] = i;
            inside += regions[i].landmarks[0] == region;
        }
        const centre_list *list = find->lists[region].count < FEWEST_LISTED ? &find->all : &find->lists[region];
        done = tie_to_list(list, find->width, coordinates, chosen, inside, ties);
    }
    return done;
}

static void list_landmarks(const kin_graph *graph, const kin_ties *regions, finder *find) {
    size_t listed = 0;
    for (size_t region = 0; region < REGIONS; region++) {
        const size_t first = listed;
        for (size_t landmark = 0; landmark < graph->shape.landmarks; landmark++)
            for (size_t i = 0; i < KIN_TIES; i++)
                if (regions[landmark].landmarks[i] == region) {
                    memcpy(find->listed_centres + listed * find->width, graph->landmarks + landmark * find->width,
                           find->width * sizeof(float));
                    find->listed_numbers[listed++] = (uint16_t)landmark;
                }
        find->lists[region] =
            (centre_list){find->listed_centres + first * find->width, find->listed_numbers + first, listed - first};
    }
}

/* The regions are clusters of the landmarks, by a few steps of k-means. */
static kin_status open_finder(const kin_graph *graph, finder *find, kin_error *error) {
    const size_t components = graph->shape.components, width = components + 1, count = graph->shape.landmarks;
    *find = (finder){.width = width, .all = {graph->landmarks, NULL, count}};
    if (count < FEWEST_FOR_REGIONS)
        return KIN_OK;
    find->region_count = REGIONS;
    find->region_centres = kin_allocate(REGIONS, width * sizeof(float));
    find->listed_centres = kin_allocate(count * KIN_TIES, width * sizeof(float));
    find->listed_numbers = kin_allocate(count * KIN_TIES, sizeof(uint16_t));
    KIN_OWNED float *coordinates = kin_allocate(count, width * sizeof *coordinates);
    KIN_OWNED kin_ties *regions = kin_allocate(count, sizeof *regions);
    if (!find->region_centres || !find->listed_centres || !find->listed_numbers || !coordinates || !regions)
        return KIN_FAIL_MEMORY(error);
    memcpy(find->region_centres, graph->landmarks, REGIONS * width * sizeof(float));
    memcpy(coordinates, graph->landmarks, count * width * sizeof(float));
    for (size_t landmark = 0; landmark < count; landmark++)
        coordinates[landmark * width + components] = 1;
    for (int round = 0; round <= REGION_ROUNDS; round++) {
        if (round > 0)
            KIN_TRY(kin_centres_move(coordinates, regions, count, components, find->region_centres, REGIONS, error));
        if (!tie_to_list(&(centre_list){find->region_centres, NULL, REGIONS}, width, coordinates, NULL, count, regions))
            return KIN_FAIL_MEMORY(error);
    }
    list_landmarks(graph, regions, find);
    return KIN_OK;
}

kin_status kin_ties_find_exactly(const kin_graph *graph, const float *coordinates, size_t count, kin_ties *ties,
                                 kin_error *error) {
    const centre_list all = {graph->landmarks, NULL, graph->shape.landmarks};
    return tie_to_list(&all, graph->shape.components + 1, coordinates, NULL, count, ties) ? KIN_OK
                                                                                          : KIN_FAIL_MEMORY(error);
}

static int threads_for(const kin_options *options, size_t count) {
    return kin_thread_count(options, kin_divide_up(count, KIN_TIED_AT_ONCE));
}

kin_status kin_ties_find(const kin_graph *graph, const float *coordinates, size_t count, const kin_options *options,
                         kin_ties *ties, kin_error *error) {
    KIN_CLEANUP(free_finder) finder find = {0};
    KIN_TRY(open_finder(graph, &find, error));
    bool failed = false;
#pragma omp parallel for num_threads(threads_for(options, count)) schedule(dynamic) reduction(| : failed)
    for (size_t first = 0; first < count; first += KIN_TIED_AT_ONCE)
        failed |=
            !kin_is_stopped(options->stop_flag) &&
            !tie_batch(&find, coordinates + first * find.width, kin_min(KIN_TIED_AT_ONCE, count - first), ties + first);
    return failed ? KIN_FAIL_MEMORY(error) : kin_fail_if_stopped(options->stop_flag, error);
}

/* Ties the batch that begins after `done` of the rows. Returns false if memory ran out. */
static bool tie_rows(const kin_graph *graph, const finder *find, const kin_data *data, kin_row_range rows, size_t done,
                     kin_ties *ties) {
    const size_t count = kin_min(KIN_TIED_AT_ONCE, rows.count - done), most = kin_min(count, PRODUCT_POINTS);
    const size_t stride = kin_point_stride(data->table.dimensions);
    KIN_OWNED float *coordinates = kin_allocate(count, find->width * sizeof *coordinates);
    KIN_OWNED float *points = kin_allocate(most, stride * sizeof *points);
    if (!coordinates || !points)
        return false;
    for (size_t first = 0; first < count; first += most) {
        const size_t taken = kin_min(most, count - first);
        for (size_t i = 0, at = done + first; i < taken; i++, at++)
            kin_points_place(data, graph, kin_data_local(data, rows.listed ? rows.listed[at] : rows.first + at), 1,
                             points + i * stride);
        kin_points_project(graph, points, taken, coordinates + first * find->width);
    }
    return tie_batch(find, coordinates, count, ties + done);
}

kin_status kin_ties_of_rows(const kin_graph *graph, const kin_data *data, kin_row_range rows,
                            const kin_options *options, kin_ties *ties, kin_error *error) {
    KIN_CLEANUP(free_finder) finder find = {0};
    KIN_TRY(open_finder(graph, &find, error));
    bool failed = false;
#pragma omp parallel for num_threads(threads_for(options, rows.count)) schedule(dynamic) reduction(| : failed)
    for (size_t done = 0; done < rows.count; done += KIN_TIED_AT_ONCE)
        failed |= !kin_is_stopped(options->stop_flag) && !tie_rows(graph, &find, data, rows, done, ties);
    return failed ? KIN_FAIL_MEMORY(error) : kin_fail_if_stopped(options->stop_flag, error);
}
