#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void kin_error_set(kin_error *error, kin_status status, const char *format, ...) {
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    error->status = status;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void kin_error_prefix(kin_error *error, const char *format, ...) {
    if (!error)
        return;
    const kin_error cause = *error;
    char prefix[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    kin_error_set(error, cause.status, "%s: %s", prefix, cause.message);
}

bool kin_error_set_system(kin_error *error, const char *path, const char *action) {
    const bool lacks_memory = errno == ENOMEM;
    char cause[128] = "out of memory";
    if (!lacks_memory)
        strerror_r(errno, cause, sizeof cause);
    kin_error_set(error, lacks_memory ? KIN_ERROR_MEMORY : KIN_ERROR_SYSTEM, "%s: cannot %s: %s", path, action, cause);
    return lacks_memory;
}
