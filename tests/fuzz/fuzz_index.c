/* Index files. The checksums are put right first, or no mutation would get past them. */
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "index/layout.h"
#include "readers.h"

static void mend_checksums(unsigned char *bytes, size_t size) {
    kin_index_header *header = (kin_index_header *)bytes;
    if (size < sizeof *header)
        return;
    if (header->list_offset >= sizeof *header && header->list_offset <= size &&
        header->list_offset % sizeof(uint64_t) == 0) {
        kin_section *sections = (kin_section *)(bytes + header->list_offset);
        for (size_t i = 0; i < (size - header->list_offset) / sizeof *sections; i++)
            if (sections[i].offset <= size && sections[i].size <= size &&
                kin_padded(sections[i].size) <= size - sections[i].offset)
                sections[i].checksum = XXH3_64bits(bytes + sections[i].offset, kin_padded(sections[i].size));
        header->list_checksum = XXH3_64bits(sections, size - header->list_offset);
    }
    header->checksum = kin_header_checksum(header);
}

static void search(const kin_data *data, const char *method, const char *option, const char *value) {
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
    require(kin_options_create(&options, NULL) == KIN_OK && kin_query_create(data, &query, NULL) == KIN_OK);
    require(kin_options_set(options, "method", method, NULL) == KIN_OK);
    require(kin_options_set(options, option, value, NULL) == KIN_OK);
    require(kin_query_add_rows(query, KIN_EXAMPLE, (size_t[]){0, kin_data_rows(data) / 8}, 2, NULL) == KIN_OK);
    /* An absent row makes the search update the moments from their counts, and read the vectors. */
    const size_t last = kin_data_rows(data) - 1;
    if (strcmp(option, "p_values") == 0)
        require(kin_query_add_rows(query, KIN_ABSENT, &last, 1, NULL) == KIN_OK);
    if (kin_search(query, options, &result, NULL) != KIN_OK)
        return;
    kin_explanation *explanation = NULL;
    require(kin_options_set(options, "permutations", "3", NULL) == KIN_OK);
    if (kin_explain(query, options, result, &explanation, NULL) == KIN_OK)
        kin_explanation_free(explanation);
    for (size_t i = 0; i < result->count; i++) {
        require(result->rows[i] < kin_data_rows(data));
        for (size_t column = 0; kin_data_text_name(data, column); column++)
            require(strlen(kin_data_text(data, column, result->rows[i])) < data->table.mapping.size);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    KIN_OWNED unsigned char *bytes = kin_allocate(size, 1);
    if (!bytes)
        return 0;
    memcpy(bytes, data, size);
    mend_checksums(bytes, size);
    char *path = write_input(".kin", bytes, size);
    KIN_CLEANUP(kin_data_free_at) kin_data *index = NULL;
    if (kin_data_open(path, NULL, &index, NULL) == KIN_OK) {
        search(index, "scan-both", "tail", "both");
        search(index, "scan", "p_values", "rank");
        search(index, "kdtree-post-z", "k", "5");
        search(index, "contrast", "shortlist", "no");
        search(index, "contrast", "shortlist", "yes");
    }
    remove_input(path);
    return 0;
}
