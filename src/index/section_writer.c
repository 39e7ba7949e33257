#include "index/section_writer.h"

#include <string.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/memory.h"

enum { SMALLEST_SECTION_FOR_A_THREAD = 16 << 20, SENT_AT_ONCE = 64 << 20 };

kin_status kin_section_writer_open(const char *path, const kin_options *options, kin_section_writer *writer,
                                   kin_error *error) {
    *writer = (kin_section_writer){.options = options};
    return kin_output_open(path, &writer->output, error);
}

static void wait_for_finishers(kin_section_writer *writer) {
    for (size_t i = 0; i < writer->finisher_count; i++) {
        kin_finisher *finisher = &writer->finishers[i];
        if (finisher->running)
            pthread_join(finisher->thread, NULL);
        kin_mapping_close(&finisher->mapping);
        writer->sections[i] = finisher->section;
    }
    writer->finisher_count = 0;
}

void kin_section_writer_close(kin_section_writer *writer) {
    wait_for_finishers(writer);
    kin_output_close(&writer->output);
    kin_free_at(&writer->sections);
}

kin_status kin_section_writer_put(kin_section_writer *writer, size_t offset, const void *bytes, size_t size,
                                  kin_error *error) {
    FILE *stream = writer->output.stream;
    if (fseeko(stream, (off_t)offset, SEEK_SET) != 0 || fwrite(bytes, 1, size, stream) != size)
        return KIN_FAIL_SYSTEM(error, writer->output.path, "write");
    return KIN_OK;
}

kin_status kin_section_writer_rewind(kin_section_writer *writer, kin_error *error) {
    if (fflush(writer->output.stream) != 0 || ftruncate(fileno(writer->output.stream), 0) != 0)
        return KIN_FAIL_SYSTEM(error, writer->output.path, "write");
    return KIN_OK;
}

kin_status kin_section_writer_map(kin_section_writer *writer, kin_mapping *mapping, kin_error *error) {
    if (fflush(writer->output.stream) != 0)
        return KIN_FAIL_SYSTEM(error, writer->output.path, "write");
    return kin_mapping_open(writer->output.temporary, mapping, error);
}

static size_t end_of_sections(const kin_section_writer *writer) {
    if (writer->section_count == 0)
        return sizeof(kin_index_header);
    const kin_section *last = &writer->sections[writer->section_count - 1];
    return last->offset + kin_padded(last->size);
}

kin_status kin_section_writer_add(kin_section_writer *writer, const void *bytes, size_t size, kin_error *error) {
    static const char zeros[KIN_SECTION_ALIGNMENT];
    if (!kin_reserve(&writer->sections, &writer->section_capacity, writer->section_count + 1, sizeof *writer->sections))
        return KIN_FAIL_MEMORY(error);
    const size_t offset = end_of_sections(writer);
    writer->sections[writer->section_count++] = (kin_section){.offset = offset, .size = size};
    if (bytes)
        KIN_TRY(kin_section_writer_put(writer, offset, bytes, size, error));
    return kin_section_writer_put(writer, offset + size, zeros, kin_padded(size) - size, error);
}

static void *finish_section(void *context) {
    kin_finisher *finisher = context;
    kin_section *section = &finisher->section;
    for (size_t sent = 0; sent < section->size && !kin_is_stopped(finisher->stop_flag); sent += SENT_AT_ONCE)
        kin_output_begin_sync(finisher->output, section->offset + sent, kin_min(SENT_AT_ONCE, section->size - sent));
    section->checksum = kin_section_checksum(&finisher->mapping, section, finisher->stop_flag);
    return NULL;
}

/* Under a limit on memory there is no finishing thread, since the teams of OpenMP have been sized to fit the limit. */
kin_status kin_section_writer_finish_next(kin_section_writer *writer, kin_error *error) {
    if (writer->finisher_count == KIN_MOST_FINISHERS)
        return KIN_OK;
    kin_finisher *finisher = &writer->finishers[writer->finisher_count];
    *finisher = (kin_finisher){.output = &writer->output,
                               .section = writer->sections[writer->finisher_count],
                               .stop_flag = writer->options->stop_flag};
    KIN_TRY(kin_section_writer_map(writer, &finisher->mapping, error));
    writer->finisher_count++;
    finisher->running = finisher->section.size >= SMALLEST_SECTION_FOR_A_THREAD &&
                        kin_thread_count(writer->options, SIZE_MAX) > 1 && kin_memory_limit() == SIZE_MAX &&
                        pthread_create(&finisher->thread, NULL, finish_section, finisher) == 0;
    if (!finisher->running)
        finish_section(finisher);
    return KIN_OK;
}

static kin_status compute_checksums(kin_section_writer *writer, kin_error *error) {
    KIN_CLEANUP(kin_mapping_close) kin_mapping mapping = {0};
    KIN_TRY(kin_section_writer_map(writer, &mapping, error));
    for (size_t i = writer->finisher_count; i < writer->section_count; i++)
        writer->sections[i].checksum = kin_section_checksum(&mapping, &writer->sections[i], writer->options->stop_flag);
    wait_for_finishers(writer);
    return kin_fail_if_stopped(writer->options->stop_flag, error);
}

kin_status kin_section_writer_commit(kin_section_writer *writer, const kin_table *table, kin_error *error) {
    KIN_TRY(compute_checksums(writer, error));
    const size_t list_size = writer->section_count * sizeof(kin_section);
    kin_index_header header = {
        .version = kin_index_version_for(table),
        .section_count = (uint32_t)writer->section_count,
        .file_size = end_of_sections(writer) + list_size,
        .rows = table->rows,
        .dimensions = table->dimensions,
        .list_offset = end_of_sections(writer),
        .list_checksum = XXH3_64bits(writer->sections, list_size),
    };
    memcpy(header.magic, KIN_INDEX_MAGIC, sizeof header.magic);
    header.checksum = kin_header_checksum(&header);
    KIN_TRY(kin_section_writer_put(writer, header.list_offset, writer->sections, list_size, error));
    KIN_TRY(kin_section_writer_put(writer, 0, &header, sizeof header, error));
    return kin_output_commit(&writer->output, error);
}
