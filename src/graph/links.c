/* Linking the landmarks. One step of the walk goes from a landmark to a row that is tied to it, and on to one of that
 * row's landmarks. Each landmark keeps its likeliest steps. */
#include <stdlib.h>

#include "base/memory.h"
#include "graph/stages.h"

/* The ties to each landmark, as row * KIN_TIES + place: those to landmark i are at starts[i] up to starts[i + 1]. */
static void invert_ties(const kin_ties *ties, size_t count, size_t landmarks, size_t *starts, size_t *inverse) {
    for (size_t tie = 0; tie < count * KIN_TIES; tie++)
        starts[ties[tie / KIN_TIES].landmarks[tie % KIN_TIES]]++;
    for (size_t landmark = 0; landmark < landmarks; landmark++)
        starts[landmark + 1] += starts[landmark];
    for (size_t tie = count * KIN_TIES; tie-- > 0;)
        inverse[--starts[ties[tie / KIN_TIES].landmarks[tie % KIN_TIES]]] = tie;
}

/* `strengths` has an entry for each landmark, and is clear before and after. A landmark that no row is tied to gets
 * links of no weight. */
static kin_links link_landmark(const kin_ties *ties, const size_t *inverse, size_t count, double *strengths,
                               kin_hit *reached) {
    size_t reached_count = 0;
    for (size_t i = 0; i < count; i++) {
        const kin_ties *row = &ties[inverse[i] / KIN_TIES];
        for (size_t place = 0; place < KIN_TIES; place++) {
            const size_t target = row->landmarks[place];
            if (strengths[target] == 0)
                reached[reached_count++].row = target;
            strengths[target] += kin_tie_weights[inverse[i] % KIN_TIES] * kin_tie_weights[place];
        }
    }
    for (size_t i = 0; i < reached_count; i++) {
        reached[i].score = strengths[reached[i].row];
        strengths[reached[i].row] = 0;
    }
    const size_t kept = kin_min(reached_count, KIN_LINKS);
    if (kept < reached_count)
        kin_hits_partition(reached, reached_count, kept);
    double total = 0;
    for (size_t i = 0; i < kept; i++)
        total += reached[i].score;
    kin_links links = {0};
    for (size_t i = 0; i < kept; i++) {
        links.weights[i] = (float)(reached[i].score / total);
        links.targets[i] = (uint16_t)reached[i].row;
    }
    return links;
}

kin_status kin_links_fit(const kin_ties *ties, size_t count, size_t population, kin_graph *graph, kin_error *error) {
    const size_t landmarks = graph->shape.landmarks;
    KIN_OWNED size_t *starts = kin_allocate_zeros(landmarks + 1, sizeof *starts);
    KIN_OWNED size_t *inverse = kin_allocate(count * KIN_TIES, sizeof *inverse);
    KIN_OWNED double *strengths = kin_allocate_zeros(landmarks, sizeof *strengths);
    KIN_OWNED kin_hit *reached = kin_allocate(landmarks, sizeof *reached);
    if (!starts || !inverse || !strengths || !reached)
        return KIN_FAIL_MEMORY(error);
    invert_ties(ties, count, landmarks, starts, inverse);
    const double rows_each = (double)population / (double)count;
    for (size_t landmark = 0; landmark < landmarks; landmark++) {
        const size_t *own = inverse + starts[landmark], own_count = starts[landmark + 1] - starts[landmark];
        double mass = own_count ? 0 : kin_tie_weights[0], cell = 0;
        for (size_t i = 0; i < own_count; i++) {
            mass += kin_tie_weights[own[i] % KIN_TIES];
            cell += own[i] % KIN_TIES == 0;
        }
        graph->masses[landmark] = (float)(mass * rows_each);
        graph->cell_rows[landmark] = (float)(cell * rows_each);
        graph->links[landmark] = link_landmark(ties, own, own_count, strengths, reached);
    }
    return KIN_OK;
}
