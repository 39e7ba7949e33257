/* The factorisations that come from the LAPACK in OpenBLAS. GSL's own allocate, and abort if that fails. LAPACK stores
 * a matrix column after column, and counts from 1. */
#ifndef KIN_BASE_LAPACK_H
#define KIN_BASE_LAPACK_H

#include <stdbool.h>
#include <stddef.h>

void dgetrf_(const int *rows, const int *columns, double *matrix, const int *pitch, int *pivots, int *status);
void dpotrf_(const char *triangle, const int *order, double *matrix, const int *pitch, int *status,
             size_t triangle_length);

/* Replaces the lower triangle of a symmetric matrix, stored row after row, by its Cholesky factor. Returns false if the
 * matrix is not positive definite. */
static inline bool kin_cholesky(double *matrix, size_t size) {
    const int order = (int)size;
    int status = 0;
    dpotrf_("U", &order, matrix, &order, &status, 1);
    return status == 0;
}

#endif
