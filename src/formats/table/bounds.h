/* The reader's limits. docs/formats.md lists them for users. */
#ifndef KIN_FORMATS_BOUNDS_H
#define KIN_FORMATS_BOUNDS_H

#include <stddef.h>
#include <stdint.h>

#define KIN_MIB ((size_t)1 << 20)

#define KIN_MAX_FILE_ROWS ((size_t)UINT32_MAX)
#define KIN_MAX_COLUMNS ((size_t)KIN_MAX_DIMENSIONS + 1024)
#define KIN_MAX_TEXT_COLUMNS ((size_t)4096)
#define KIN_MAX_KEYS ((size_t)65536)
#define KIN_MAX_NESTING ((size_t)16)
#define KIN_MAX_KEY_PATH ((size_t)1024)
#define KIN_MAX_RECORD (64 * KIN_MIB)
#define KIN_MAX_HEADER (16 * KIN_MIB)
#define KIN_MAX_WHOLE_TEXT (1024 * KIN_MIB)
#define KIN_MAX_ARRAYS ((size_t)65536)
#define KIN_MAX_UNPACKED ((uint64_t)1 << 42)

#endif
