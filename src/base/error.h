/* Filling a kin_error, and passing failures up. */
#ifndef KIN_BASE_ERROR_H
#define KIN_BASE_ERROR_H

#include "kinscan.h"

#define KIN_PRINTF(string, first) __attribute__((format(printf, string, first)))
#define KIN_COUNT(array) (sizeof(array) / sizeof((array)[0]))

void kin_error_set(kin_error *error, kin_status status, const char *format, ...) KIN_PRINTF(3, 4);
/* Puts "<text>: " before the message. */
void kin_error_prefix(kin_error *error, const char *format, ...) KIN_PRINTF(2, 3);
/* "<path>: cannot <action>: <errno's text>". Returns whether the cause is a lack of memory, which has its own status.
 */
bool kin_error_set_system(kin_error *error, const char *path, const char *action);

/* Macros, so that compilers and analysers see that the value is a failure. */
#define KIN_FAIL(error, status, ...) (kin_error_set(error, status, __VA_ARGS__), status)
#define KIN_FAIL_MEMORY(error) KIN_FAIL(error, KIN_ERROR_MEMORY, "out of memory")
#define KIN_FAIL_SYSTEM(error, path, action)                                                                           \
    (kin_error_set_system(error, path, action) ? KIN_ERROR_MEMORY : KIN_ERROR_SYSTEM)

/* Returns from the calling function if `call` fails. */
#define KIN_TRY(call)                                                                                                  \
    do {                                                                                                               \
        const kin_status kin_try_status = (call);                                                                      \
        if (kin_try_status != KIN_OK)                                                                                  \
            return kin_try_status;                                                                                     \
    } while (0)

#endif
