#include "base/json.h"

#include <errno.h>

#include "base/memory.h"

/* Jansson drops the characters that it has no room for, and may then read past its buffer, so the room is checked
 * first. A failed allocation shows in errno. malloc can also set that and succeed, so there is a second attempt. */
kin_status kin_json_parse(const void *text, size_t size, size_t flags, json_t **value, json_error_t *fault,
                          kin_error *error) {
    enum { MOST_MEMORY_FOR_A_BYTE = 100, ATTEMPTS = 2 };
    *value = NULL;
    for (int attempt = 0; attempt < ATTEMPTS && kin_memory_has_room(size * MOST_MEMORY_FOR_A_BYTE); attempt++) {
        errno = 0;
        *value = json_loadb(text, size, flags, fault);
        if (errno != ENOMEM)
            return KIN_OK;
        json_decref(kin_take(value));
    }
    return KIN_FAIL_MEMORY(error);
}
