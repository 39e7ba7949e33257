/* The leading principal components, roughly, by a few rounds of subspace iteration. Neighbours are sought in these
 * alone, which is quicker and leaves out much of the noise of wide data. Narrow data keeps its own axes. */
#include <gsl/gsl_cblas.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "graph/points.h"
#include "graph/stages.h"

enum { ROUNDS = 3 };

/* Gram-Schmidt, twice over. A direction that adds nothing to those before it becomes zero, where a factorisation from
 * a library would make one up or fail. */
static void orthonormalise(float *basis, int components, int dimensions) {
    for (int i = 0; i < components; i++) {
        float *direction = basis + (size_t)i * (size_t)dimensions, overlaps[KIN_MOST_COMPONENTS] = {0};
        const float before = cblas_snrm2(dimensions, direction, 1);
        for (int pass = 0; pass < 2 && i > 0; pass++) {
            cblas_sgemv(CblasRowMajor, CblasNoTrans, i, dimensions, 1, basis, dimensions, direction, 1, 0, overlaps, 1);
            cblas_sgemv(CblasRowMajor, CblasTrans, i, dimensions, -1, basis, dimensions, overlaps, 1, 1, direction, 1);
        }
        const float after = cblas_snrm2(dimensions, direction, 1);
        cblas_sscal(dimensions, after > 1e-5F * before && after > 1e-15F ? 1 / after : 0, direction, 1);
    }
}

kin_status kin_basis_fit(const float *points, size_t count, kin_graph *graph, kin_error *error) {
    const size_t dimensions = graph->shape.dimensions, components = graph->shape.components;
    const size_t stride = kin_point_stride(dimensions);
    memset(graph->basis, 0, components * dimensions * sizeof(float));
    if (components == dimensions) {
        for (size_t i = 0; i < dimensions; i++)
            graph->basis[i * dimensions + i] = 1;
        return KIN_OK;
    }
    KIN_OWNED float *coordinates = kin_allocate(count, (components + 1) * sizeof *coordinates);
    if (!coordinates)
        return KIN_FAIL_MEMORY(error);
    /* The start mixes all the points with random signs, so it spans them even if most are copies of one. */
    for (size_t i = 0; i < count * (components + 1); i++)
        coordinates[i] = (float)kin_uniform(1, i) - 0.5F;
    for (int round = 0; round <= ROUNDS; round++) {
        if (round > 0)
            kin_points_project(graph, points, count, coordinates);
        cblas_sgemm(CblasRowMajor, CblasTrans, CblasNoTrans, (int)components, (int)dimensions, (int)count, 1,
                    coordinates, (int)components + 1, points, (int)stride, 0, graph->basis, (int)dimensions);
        orthonormalise(graph->basis, (int)components, (int)dimensions);
    }
    return KIN_OK;
}
