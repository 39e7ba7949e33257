/* An index file's header and its list of sections. docs/index-file.md describes the format. */
#ifndef KIN_INDEX_LAYOUT_H
#define KIN_INDEX_LAYOUT_H

#include "data/data.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "index files are little-endian, and are mapped as they are");

#define KIN_INDEX_MAGIC "\x89KINSCAN"
enum { KIN_INDEX_VERSION = 2, KIN_SECTION_ALIGNMENT = 64 };

typedef struct {
    char magic[8];
    uint32_t version, section_count;
    uint64_t file_size, rows, dimensions;
    uint64_t list_offset, list_checksum; /* of the sections' list, which ends the file */
    uint64_t checksum;                   /* of the bytes above */
} kin_index_header;

/* Sections follow the header and each other without a gap. The checksum covers the padding too. */
typedef struct {
    uint64_t offset, size, checksum;
} kin_section;

/* Version 1 ends with the description. After the fixed sections come two for each text column: its starts, then its
 * bytes. */
enum { KIN_VECTORS, KIN_CODES, KIN_MOMENTS, KIN_DESCRIPTION, KIN_GRAPH, KIN_ROW_TIES, KIN_FIXED_SECTIONS };

static inline size_t kin_fixed_sections(const kin_index_header *header) {
    return header->version == 1 ? KIN_GRAPH : KIN_FIXED_SECTIONS;
}

typedef struct {
    double mean, std, centre, sum, squares;
} kin_stored_moments;

_Static_assert(sizeof(kin_index_header) == 64 && sizeof(kin_stored_moments) == 40 && sizeof(kin_codes) == 448,
               "these are stored as they are");

static inline uint64_t kin_padded(uint64_t size) {
    return (size + KIN_SECTION_ALIGNMENT - 1) / KIN_SECTION_ALIGNMENT * KIN_SECTION_ALIGNMENT;
}

typedef struct {
    const char *path;
    const kin_mapping *mapping;
    const kin_index_header *header;
    const kin_section *sections;
} kin_layout;

/* Checks the header, the list, and that the sections fill the file with the sizes that the header implies. */
kin_status kin_layout_read(const char *path, const kin_mapping *mapping, kin_layout *layout, kin_error *error);
kin_status kin_layout_verify(const kin_layout *layout, size_t section, kin_error *error);
kin_status kin_layout_damaged(const kin_layout *layout, const char *what, kin_error *error);

uint64_t kin_header_checksum(const kin_index_header *header);
/* Of a stretch of a mapped file, which does not stay in this process's memory. */
uint64_t kin_stretch_checksum(const kin_mapping *mapping, size_t offset, size_t size);

#endif
