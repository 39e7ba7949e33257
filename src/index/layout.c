#include "index/layout.h"

#include <string.h>
#define XXH_STATIC_LINKING_ONLY /* for a state on the stack */
#include <xxhash.h>

#include "base/memory.h"
#include "graph/graph.h"

uint64_t kin_header_checksum(const kin_index_header *header) {
    return XXH3_64bits(header, offsetof(kin_index_header, checksum));
}

uint64_t kin_section_checksum(const kin_mapping *mapping, const kin_section *section, const int *stop_flag) {
    enum { CHUNK = 16 << 20 };
    const size_t offset = section->offset, size = kin_padded(section->size);
    XXH3_state_t state;
    XXH3_INITSTATE(&state);
    XXH3_64bits_reset(&state);
    for (size_t done = 0; done < size && !kin_is_stopped(stop_flag); done += CHUNK) {
        XXH3_64bits_update(&state, mapping->bytes + offset + done, kin_min(CHUNK, size - done));
        if (size > CHUNK)
            kin_mapping_release(mapping, offset + done, kin_min(CHUNK, size - done));
    }
    return XXH3_64bits_digest(&state);
}

static kin_status check_header(const kin_layout *layout, kin_error *error) {
    const kin_index_header *header = layout->header;
    const size_t size = layout->mapping->size;
    if (size == 0 || memcmp(header->magic, KIN_INDEX_MAGIC, kin_min(size, sizeof header->magic)) != 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: is not a kinscan index", layout->path);
    if (size < sizeof *header)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: the index is truncated: its %zu bytes do not hold a header",
                        layout->path, size);
    if (header->version > KIN_INDEX_VERSION)
        return KIN_FAIL(error, KIN_ERROR_INPUT,
                        "%s: the index has format version %u, and this release reads up to %d; use a newer kinscan",
                        layout->path, header->version, KIN_INDEX_VERSION);
    if (header->version == 0 || header->checksum != kin_header_checksum(header))
        return kin_index_damaged(layout->path, "header", error);
    if (header->file_size != size)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: the index is %s: its header promises %zu bytes, and there are %zu",
                        layout->path, size < header->file_size ? "truncated" : "too long", (size_t)header->file_size,
                        size);
    const bool shaped = header->dimensions >= 1 && header->dimensions <= KIN_MAX_DIMENSIONS && header->rows >= 1 &&
                        header->rows <= size / sizeof(float) / header->dimensions;
    const bool listed = header->section_count >= kin_fixed_sections(header) &&
                        (header->section_count - kin_fixed_sections(header)) % KIN_SECTIONS_PER_TEXT == 0 &&
                        header->list_offset <= size && header->list_offset % KIN_SECTION_ALIGNMENT == 0 &&
                        size - header->list_offset == header->section_count * sizeof(kin_section);
    return shaped && listed ? KIN_OK : kin_index_damaged(layout->path, "header", error);
}

static bool has_its_size(const kin_index_header *header, size_t section, uint64_t size) {
    if (section >= kin_fixed_sections(header))
        return (section - kin_fixed_sections(header)) % KIN_SECTIONS_PER_TEXT == KIN_TEXT_STARTS
                   ? size == header->rows * sizeof(uint64_t)
                   : size > 0;
    switch (section) {
    case KIN_VECTORS:
        return size == header->rows * header->dimensions * sizeof(float);
    case KIN_CODES:
        return size == kin_divide_up(header->rows, KIN_TILE_ROWS) * header->dimensions * sizeof(kin_codes);
    case KIN_MOMENTS:
        return size == header->dimensions * sizeof(kin_stored_moments);
    case KIN_ROW_TIES:
        return size == header->rows * sizeof(kin_ties);
    default:
        return size > 0;
    }
}

kin_status kin_layout_read(const char *path, const kin_mapping *mapping, kin_layout *layout, kin_error *error) {
    const kin_index_header *header = (const kin_index_header *)mapping->bytes;
    *layout = (kin_layout){path, mapping, header, NULL};
    KIN_TRY(check_header(layout, error));
    layout->sections = (const kin_section *)(mapping->bytes + header->list_offset);
    bool sound = header->list_checksum == XXH3_64bits(layout->sections, mapping->size - header->list_offset);
    uint64_t offset = sizeof *header;
    for (size_t i = 0; sound && i < header->section_count; i++) {
        const kin_section *section = &layout->sections[i];
        sound = section->offset == offset && section->size <= mapping->size && has_its_size(header, i, section->size);
        offset += kin_padded(section->size);
    }
    return sound && offset == header->list_offset ? KIN_OK : kin_index_damaged(layout->path, "list of sections", error);
}

kin_status kin_layout_verify(const kin_layout *layout, size_t section, const int *stop_flag, kin_error *error) {
    static const char *const names[] = {"vectors", "codes", "moments", "description", "graph", "ties"};
    const uint64_t checksum = kin_section_checksum(layout->mapping, &layout->sections[section], stop_flag);
    KIN_TRY(kin_fail_if_stopped(stop_flag, error));
    if (checksum == layout->sections[section].checksum)
        return KIN_OK;
    return kin_index_damaged(layout->path,
                             section < kin_fixed_sections(layout->header) ? names[section] : "text columns", error);
}
