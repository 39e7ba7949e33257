/* Files that are recognised but not read. The message for each gives a shell command that converts it. */
#ifndef KIN_FORMATS_UNSUPPORTED_H
#define KIN_FORMATS_UNSUPPORTED_H

#include "formats/bytes/input_file.h"

/* Fails if the file's first bytes show such a kind. */
kin_status kin_refuse_unsupported(const kin_reading *reading, kin_error *error);
/* Fails if a ZIP archive with this member is such a kind. */
kin_status kin_refuse_unsupported_member(const kin_reading *reading, const char *member, kin_error *error);

#endif
