/* The syntax of a config: sections, keys, values and comments. */
#ifndef KIN_HARNESS_INI_FILE_H
#define KIN_HARNESS_INI_FILE_H

#include "base/error.h"

/* The texts are not trimmed. They last for one call of the handler, which may change them. */
typedef struct {
    char *section, *name;
    char *value; /* without its comment */
    size_t line;
} ini_entry;

typedef kin_status ini_entry_handler(void *context, const ini_entry *entry, kin_error *error);

/* Calls the handler for each `key = value`, until one fails. An error names the file and the line. */
kin_status ini_file_read(const char *path, ini_entry_handler *handle, void *context, kin_error *error);

#endif
