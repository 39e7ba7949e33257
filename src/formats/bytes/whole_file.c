/* Small text files that are read whole, such as configs. */
#include <string.h>

#include "formats/bytes/input_file.h"

static kin_status read_whole(kin_reading *reading, size_t limit, char **text, kin_error *error) {
    kin_source *source = &reading->source;
    KIN_TRY(kin_reading_begin(reading, error));
    if (kin_source_stated_size(source) > limit)
        return KIN_REFUSE(error, "is larger than the limit of %zu MiB once unpacked, or else cut short",
                          limit / KIN_MIB);
    if (source->size <= limit) {
        KIN_TRY(kin_source_decode(source, error));
        KIN_TRY(kin_source_peek(source, limit + 1, error));
    }
    if (source->size > limit)
        return KIN_REFUSE(error, "is larger than the limit of %zu MiB", limit / KIN_MIB);
    *text = strndup((const char *)source->bytes, source->size);
    return *text ? KIN_OK : KIN_FAIL_MEMORY(error);
}

kin_status kin_text_read_up_to(const char *path, size_t limit, char **text, kin_error *error) {
    *text = NULL;
    kin_reading reading = {.path = path};
    return kin_reading_end(&reading, read_whole(&reading, limit, text, error), error);
}

kin_status kin_text_read(const char *path, char **text, kin_error *error) {
    return kin_text_read_up_to(path, KIN_MAX_WHOLE_TEXT, text, error);
}
