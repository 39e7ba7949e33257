/* An index file's header and its list of sections. docs/index-file.md describes the format. */
#ifndef KIN_INDEX_LAYOUT_H
#define KIN_INDEX_LAYOUT_H

#include "data/data.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "index files are little-endian, and are mapped as they are");

#define KIN_INDEX_MAGIC "\x89KINSCAN"
enum { KIN_SECTION_ALIGNMENT = 64 };
enum { KIN_VERSION_WITH_GRAPH = 2, KIN_VERSION_WITH_GAPS = 3, KIN_INDEX_VERSION = KIN_VERSION_WITH_GAPS };

/* The oldest version that can hold this table, so that earlier releases can open all that they would read rightly. */
static inline uint32_t kin_index_version_for(const kin_table *table) {
    return table->has_missing || table->category_of ? KIN_VERSION_WITH_GAPS : KIN_VERSION_WITH_GRAPH;
}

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

/* The sections that every index has, though version 1 lacks the graph and the ties. Each text column adds two more. */
enum { KIN_VECTORS, KIN_CODES, KIN_MOMENTS, KIN_DESCRIPTION, KIN_GRAPH, KIN_ROW_TIES, KIN_FIXED_SECTIONS };
enum { KIN_TEXT_STARTS, KIN_TEXT_BYTES, KIN_SECTIONS_PER_TEXT };

static inline size_t kin_fixed_sections(const kin_index_header *header) {
    return header->version < KIN_VERSION_WITH_GRAPH ? KIN_GRAPH : KIN_FIXED_SECTIONS;
}

/* A kin_moments without its count, which the description holds. */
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
/* Compares a section with its checksum. */
kin_status kin_layout_verify(const kin_layout *layout, size_t section, const int *stop_flag, kin_error *error);

static inline void *kin_section_start(const kin_layout *layout, size_t section) {
    return (void *)(layout->mapping->bytes + layout->sections[section].offset);
}

uint64_t kin_header_checksum(const kin_index_header *header);
/* Of a section and its padding, which do not stay in this process's memory. It means nothing if the stop flag is set.
 */
uint64_t kin_section_checksum(const kin_mapping *mapping, const kin_section *section, const int *stop_flag);

#endif
