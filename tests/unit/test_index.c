/* Index files whose checksums are right and whose contents are not. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

#include "index/layout.h"
#include "support.h"

typedef struct {
    char path[64];
    _Alignas(64) unsigned char bytes[1 << 14];
    size_t size;
} small_index;

static void save_index(small_index *index) {
    static const double numbers[] = {1, NAN, 3, 4, 7, 2, NAN, 5};
    static const char *const first[] = {"a", "b", "a", "b", "a", "b", "a", NULL};
    static const char *const second[] = {"c", "c", "d", "d", "c", "c", "d", "d"};
    const kin_table_column columns[] = {
        {.name = "x", .numbers = numbers}, {.name = "p", .texts = first}, {.name = "q", .texts = second}};
    KIN_CLEANUP(kin_options_free_at) kin_options *options = OPTIONS("categories", "p", "categories", "q");
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    assert_ok(kin_data_from_columns(columns, KIN_COUNT(columns), KIN_COUNT(numbers), options, &data, NULL));
    snprintf(index->path, sizeof index->path, "/tmp/kinscan-index-XXXXXX");
    assert_int_equal(close(mkstemp(index->path)), 0);
    assert_ok(kin_index_save(data, index->path, NULL, NULL));
    KIN_CLEANUP(kin_mapping_close) kin_mapping mapping = {0};
    assert_ok(kin_mapping_open(index->path, &mapping, NULL));
    index->size = kin_min(mapping.size, sizeof index->bytes);
    memcpy(index->bytes, mapping.bytes, index->size);
}

static kin_section *section_of(small_index *index, size_t section) {
    return (kin_section *)(index->bytes + ((kin_index_header *)index->bytes)->list_offset) + section;
}

/* Writes the index with one section's checksum put right, and expects opening and verifying to blame `part`. */
static void expect_refusal(small_index *index, size_t changed_section, const char *part) {
    kin_index_header *header = (kin_index_header *)index->bytes;
    kin_section *section = section_of(index, changed_section);
    section->checksum = XXH3_64bits(index->bytes + section->offset, kin_padded(section->size));
    header->list_checksum = XXH3_64bits(section_of(index, 0), index->size - header->list_offset);
    header->checksum = kin_header_checksum(header);
    FILE *file = fopen(index->path, "wb");
    assert_true(file && fwrite(index->bytes, 1, index->size, file) == index->size && fclose(file) == 0);
    kin_data *data = NULL;
    kin_error error;
    assert_int_equal(kin_data_open(index->path, NULL, &data, &error), KIN_ERROR_INPUT);
    assert_non_null(strstr(error.message, part));
    assert_int_equal(kin_index_verify(index->path, NULL), KIN_ERROR_INPUT);
}

static void impossible_counts_and_categories_are_refused(void **state) {
    (void)state;
    static const struct {
        const char *sound, *damaged;
    } changes[] = {
        {"[2,1,1,0,0]", "[2,1,1,0  ]"},   {"0,0],", "0,9],"},
        {":[2,1,1,0,0]", ":[2,1,1,0,0}"}, {"[0,1,1,2,2]", "[0,1,2,1,2]"},
        {"[0,1,1,2,2]", "[1,0,1,2,2]"},   {"[0,1,1,2,2]", "[0,1,1,2  ]"},
        {"category_of", "category_xx"},
    };
    static small_index sound, index;
    save_index(&sound);
    assert_ok(kin_index_verify(sound.path, NULL));
    for (size_t i = 0; i < KIN_COUNT(changes); i++) {
        index = sound;
        char *place = strstr((char *)index.bytes + section_of(&index, KIN_DESCRIPTION)->offset, changes[i].sound);
        assert_non_null(place);
        for (size_t at = 0; place && changes[i].damaged[at]; at++)
            place[at] = changes[i].damaged[at];
        expect_refusal(&index, KIN_DESCRIPTION, "damaged in its description");
    }
    index = sound;
    ((kin_stored_moments *)(index.bytes + section_of(&index, KIN_MOMENTS)->offset))->mean = NAN;
    expect_refusal(&index, KIN_MOMENTS, "damaged in its moments");
    assert_int_equal(unlink(sound.path), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(impossible_counts_and_categories_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
