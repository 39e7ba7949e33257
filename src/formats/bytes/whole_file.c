/* Small text files that are read whole, such as configs. */
#include <string.h>

#include "formats/bytes/input_file.h"

static kin_status read_whole(kin_reading *reading, char **text, kin_error *error) {
    kin_source *source = &reading->source;
    KIN_TRY(kin_reading_begin(reading, error));
    const bool too_large = source->size > KIN_MAX_WHOLE_TEXT;
    if (!too_large) {
        KIN_TRY(kin_source_decode(source, error));
        KIN_TRY(kin_source_peek(source, KIN_MAX_WHOLE_TEXT + 1, error));
    }
    if (source->size > KIN_MAX_WHOLE_TEXT)
        return KIN_REFUSE(error, "is larger than the limit of %zu MiB", KIN_MAX_WHOLE_TEXT / KIN_MIB);
    *text = strndup((const char *)source->bytes, source->size);
    return *text ? KIN_OK : KIN_FAIL_MEMORY(error);
}

kin_status kin_text_read(const char *path, char **text, kin_error *error) {
    *text = NULL;
    kin_reading reading = {.path = path};
    return kin_reading_end(&reading, read_whole(&reading, text, error), error);
}
