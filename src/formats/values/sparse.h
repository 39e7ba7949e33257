/* A sparse vector that gives its width: pgvector's {1:0.5,3:2}/8, which counts from 1, or Spark's (8,[0,2],[0.5,2]). */
#ifndef KIN_FORMATS_SPARSE_H
#define KIN_FORMATS_SPARSE_H

#include <stddef.h>

/* Sparse vectors are read at their full width, so a few bytes must not stand for megabytes. */
enum { KIN_MAX_SPARSE_WIDTH = 1 << 16 };

/* Stores the first `room` numbers, zeros included. Returns the width, or 0 unless the text is such a vector. */
size_t kin_sparse_vector_parse(const char *text, float *values, size_t room);

#endif
