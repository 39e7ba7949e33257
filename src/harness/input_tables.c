#include "harness/input_tables.h"

#include "base/memory.h"
#include "harness/cells.h"
#include "harness/draw.h"
#include "harness/mirror.h"

kin_status write_draws(FILE *stream, const experiment *work, kin_error *error) {
    fputs("dataset,class,m,run,examples\n", stream);
    for (size_t i = 0; i < work->draw_count; i++) {
        const series *drawn = &work->series[i / work->setup.runs];
        KIN_OWNED size_t *rows = shuffle_class(work->setup.seed, drawn, i % work->setup.runs);
        if (!rows)
            return KIN_FAIL_MEMORY(error);
        write_text(stream, work->setup.name);
        write_text(stream, drawn->wanted->label);
        fprintf(stream, "%zu,%zu,", drawn->example_count, i % work->setup.runs);
        for (size_t j = 0; j < drawn->example_count; j++)
            fprintf(stream, "%zu%c", rows[j], j + 1 < drawn->example_count ? ' ' : '\n');
    }
    return KIN_OK;
}

kin_status write_mirror_axes(FILE *stream, const experiment *work, kin_error *error) {
    const size_t dimensions = kin_data_dimensions(work->set.data);
    fputs("dataset,mirror,flipped_axes\n", stream);
    for (size_t mirror = 1; mirror <= work->setup.mirror_count; mirror++) {
        KIN_OWNED bool *flipped = mirror_axes(work->set.data, work->setup.seed, mirror);
        if (!flipped)
            return KIN_FAIL_MEMORY(error);
        write_text(stream, work->setup.name);
        fprintf(stream, "%zu,", mirror);
        for (size_t axis = 0, listed = 0; axis < dimensions; axis++)
            if (flipped[axis])
                fprintf(stream, "%s%zu", listed++ ? " " : "", axis);
        fputc('\n', stream);
    }
    return KIN_OK;
}

void write_dataset(FILE *stream, const experiment *work) {
    const settings *typed = &work->setup.typed;
    fputs("dataset,title,stand_in,group,position,rows,dimensions\n", stream);
    write_text(stream, work->setup.name);
    write_text(stream, settings_text(typed, KEY_TITLE));
    write_text(stream, work->set.stand_in);
    write_text(stream, settings_text(typed, KEY_GROUP));
    write_text(stream, settings_text(typed, KEY_POSITION));
    fprintf(stream, "%zu,%zu\n", work->set.rows, kin_data_dimensions(work->set.data));
}
