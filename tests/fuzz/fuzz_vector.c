/* A vector in one cell: a list, a sparse vector or base64. Read at the length that it claims, it must fill its room. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formats/values/vector.h"
#include "readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    KIN_OWNED char *text = strndup((const char *)data, size);
    if (!text)
        return 0;
    const size_t length = kin_vector_length(text);
    kin_is_unreadable_vector(text);
    for (size_t room = length; room <= length + 1; room++) {
        KIN_OWNED float *values = kin_allocate(room, sizeof *values);
        require(values != NULL);
        const kin_vector_shape shape = kin_vector_parse(text, values, room);
        require(!shape.fault || shape.fault <= text + strlen(text));
        require(length == 0 || room > length || shape.length == length);
    }
    return 0;
}
