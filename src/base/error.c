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

void kin_error_set_system(kin_error *error, const char *path, const char *action) {
    char cause[128] = "unknown error";
    strerror_r(errno, cause, sizeof cause);
    kin_error_set(error, KIN_ERROR_SYSTEM, "%s: cannot %s: %s", path, action, cause);
}
