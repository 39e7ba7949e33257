/* NumPy's .npz: a ZIP archive of .npy files. Arrays with one value per row of the data become text columns. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "base/memory.h"
#include "formats/bytes/unsupported.h"
#include "formats/matrices/npy.h"

enum { RELEASE_STEP = 8 << 20, MOST_NOTES = 16 };

typedef struct {
    const kin_source *file;
    zip_t *zip;
    kin_arrays arrays;
    zip_uint64_t *entries; /* the archive's index of each array */
} archive;

typedef struct {
    const kin_source *file;
    zip_file_t *stream;
    size_t unreleased;
} member;

static void close_archive(archive *npz) {
    if (npz->zip)
        zip_discard(npz->zip);
    kin_arrays_free(&npz->arrays);
    free(npz->entries);
}

static void close_member(void *state) {
    zip_fclose(((member *)state)->stream);
    free(state);
}

/* libzip reports some failed allocations as other faults, but malloc sets errno. Clear that before the call. */
static bool is_out_of_memory(const zip_error_t *cause) {
    return errno == ENOMEM || zip_error_code_zip(cause) == ZIP_ER_MEMORY;
}

static kin_status pull_member(kin_source *source, unsigned char *to, size_t room, size_t *count, kin_error *error) {
    member *entry = source->state;
    errno = 0;
    const zip_int64_t got = zip_fread(entry->stream, to, room);
    if (got < 0 && is_out_of_memory(zip_file_get_error(entry->stream)))
        return KIN_FAIL_MEMORY(error);
    if (got < 0)
        return KIN_REFUSE(error, "the archive is damaged (%s)", zip_file_strerror(entry->stream));
    *count = (size_t)got;
    entry->unreleased += *count;
    if (entry->unreleased >= RELEASE_STEP) {
        kin_source_release(entry->file, entry->file->bytes, entry->file->size);
        entry->unreleased = 0;
    }
    return KIN_OK;
}

/* Leaves `source` after the member's header. */
static kin_status open_member(archive *npz, zip_uint64_t index, kin_source *source, kin_matrix *matrix,
                              kin_error *error) {
    KIN_OWNED member *entry = malloc(sizeof *entry);
    if (!entry)
        return KIN_FAIL_MEMORY(error);
    errno = 0;
    *entry = (member){npz->file, zip_fopen_index(npz->zip, index, 0), 0};
    if (!entry->stream && is_out_of_memory(zip_get_error(npz->zip)))
        return KIN_FAIL_MEMORY(error);
    if (!entry->stream)
        return KIN_REFUSE(error, "cannot be unpacked (%s)", zip_strerror(npz->zip));
    source->stop_flag = npz->file->stop_flag;
    KIN_TRY(kin_source_wrap(source, pull_member, kin_take(&entry), close_member, error));
    return kin_npy_read_header(source, matrix, error);
}

static kin_status blame(const char *name, kin_status status, kin_error *error) {
    if (status != KIN_OK)
        kin_error_prefix(error, "array '%s'", KIN_SHOW(name));
    return status;
}

static kin_status open_archive(archive *npz, kin_error *error) {
    zip_error_t cause;
    zip_error_init(&cause);
    errno = 0;
    zip_source_t *bytes = zip_source_buffer_create(npz->file->bytes, npz->file->size, 0, &cause);
    npz->zip = bytes ? zip_open_from_source(bytes, ZIP_RDONLY, &cause) : NULL;
    kin_status status = KIN_OK;
    if (!npz->zip) {
        zip_source_free(bytes);
        status = is_out_of_memory(&cause)
                     ? KIN_FAIL_MEMORY(error)
                     : KIN_REFUSE(error, "the archive is cut short or damaged (%s)", zip_error_strerror(&cause));
    }
    zip_error_fini(&cause);
    return status;
}

static kin_status list_arrays(archive *npz, const kin_reading *reading, kin_error *error) {
    const size_t count = (size_t)zip_get_num_entries(npz->zip, 0);
    npz->entries = kin_allocate(count, sizeof *npz->entries);
    if (!npz->entries)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        const char *name = zip_get_name(npz->zip, i, 0);
        KIN_TRY(kin_refuse_unsupported_member(reading, name ? name : "", error));
        const char *extension = name ? strrchr(name, '.') : NULL;
        if (!extension || strcmp(extension, ".npy") != 0)
            continue;
        KIN_CLEANUP(kin_source_close) kin_source source = {0};
        kin_matrix matrix;
        KIN_TRY(blame(name, open_member(npz, i, &source, &matrix, error), error));
        npz->entries[npz->arrays.names.count] = i;
        KIN_TRY(kin_arrays_add(&npz->arrays, name, (size_t)(extension - name), &matrix, error));
    }
    if (npz->arrays.names.count == 0)
        return KIN_REFUSE(error, "is a ZIP archive with no .npy arrays; unzip it and give the file inside");
    for (size_t i = 0; i < npz->arrays.names.count; i++)
        if (strcmp(npz->arrays.names.items[i], "format") == 0 && zip_name_locate(npz->zip, "shape.npy", 0) >= 0)
            return KIN_REFUSE(error, "is a SciPy sparse matrix; save scipy.sparse.load_npz(FILE).toarray() instead");
    return KIN_OK;
}

static kin_status read_array(archive *npz, size_t array, bool is_data, kin_reading *reading, kin_error *error) {
    KIN_CLEANUP(kin_source_close) kin_source source = {0};
    KIN_CLEANUP(kin_cells_free) kin_cells cells = {0};
    kin_matrix matrix;
    KIN_TRY(open_member(npz, npz->entries[array], &source, &matrix, error));
    if (is_data)
        return kin_matrix_read(reading, &source, &matrix, error);
    KIN_TRY(kin_npy_read_column(&source, &matrix, &cells, error));
    return kin_table_take_cells(reading->table, npz->arrays.names.items[array], &cells, error);
}

kin_status kin_read_npz(kin_reading *reading, kin_error *error) {
    KIN_TRY(kin_source_gather(&reading->source, error));
    KIN_CLEANUP(close_archive) archive npz = {.file = &reading->source};
    KIN_TRY(open_archive(&npz, error));
    KIN_TRY(list_arrays(&npz, reading, error));
    size_t chosen = 0;
    KIN_TRY(kin_arrays_choose(&npz.arrays, reading, &chosen, error));
    char *const *names = npz.arrays.names.items;
    const kin_status status = read_array(&npz, chosen, true, reading, error);
    KIN_TRY(reading->sink_failed ? status : blame(names[chosen], status, error));
    for (size_t i = 0, left_out = 0; i < npz.arrays.names.count; i++) {
        const kin_matrix *matrix = &npz.arrays.matrices[i];
        if (i != chosen && kin_is_side_array(matrix, reading->table->rows))
            KIN_TRY(blame(names[i], read_array(&npz, i, false, reading, error), error));
        else if (i != chosen && ++left_out <= MOST_NOTES)
            KIN_TRY(kin_note_side_array_left_out(reading->table, names[i], matrix, error));
    }
    return KIN_OK;
}
