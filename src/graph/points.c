#include "graph/points.h"

#include <gsl/gsl_cblas.h>
#include <stdlib.h>
#include <string.h>

#include "graph/gaps.h"

void kin_points_place(const kin_data *data, const kin_graph *graph, const float *vectors, size_t count, float *points) {
    const size_t dimensions = data->table.dimensions;
    for (size_t i = 0; i < count; i++) {
        float *point = points + i * kin_point_stride(dimensions);
        const float squares = data->kernels->scale(vectors + i * dimensions, dimensions, &graph->scaling, point);
        kin_point_complete(point, dimensions, isnan(squares) ? kin_gaps_fill(data, graph, point) : squares);
    }
}

void kin_points_anchor(float *points, size_t count, size_t dimensions) {
    for (size_t i = 0; i < count; i++) {
        float *ending = points + i * kin_point_stride(dimensions) + dimensions;
        ending[1] = ending[0];
        ending[0] = 1;
    }
}

void kin_points_kernel(const kin_data *data, const float *points, size_t count, const float *anchors,
                       size_t anchor_count, float *kernel) {
    const int stride = (int)kin_point_stride(data->table.dimensions), pitch = (int)kin_kernel_pitch(anchor_count);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)anchor_count, stride, 1, points, stride,
                anchors, stride, 0, kernel, pitch);
    data->kernels->exponentiate(kernel, count * (size_t)pitch);
}

float *kin_points_gram(const kin_data *data, const float *points, size_t count) {
    const size_t point_size = kin_point_stride(data->table.dimensions) * sizeof *points;
    KIN_OWNED float *anchors = kin_allocate(count, point_size);
    float *gram = anchors ? kin_allocate_zeros(count, kin_kernel_pitch(count) * sizeof *gram) : NULL;
    if (gram) {
        memcpy(anchors, points, count * point_size);
        kin_points_anchor(anchors, count, data->table.dimensions);
        kin_points_kernel(data, points, count, anchors, count, gram);
    }
    return gram;
}

void kin_points_project(const kin_graph *graph, const float *points, size_t count, float *coordinates) {
    const size_t dimensions = graph->shape.dimensions, components = graph->shape.components;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)components, (int)dimensions, 1, points,
                (int)kin_point_stride(dimensions), graph->basis, (int)dimensions, 0, coordinates, (int)components + 1);
    for (size_t i = 0; i < count; i++)
        coordinates[i * (components + 1) + components] = 1;
}
