/* What a file that could not be read may really be: binary data without a signature, under a name that misleads. */
#ifndef KIN_FORMATS_MISNAMED_H
#define KIN_FORMATS_MISNAMED_H

#include "formats/bytes/input_file.h"

typedef struct {
    char text[256]; /* empty if the file's first bytes suggest nothing */
} kin_diagnosis;

/* Call this before any byte is passed. `read_as_text` says that neither name nor signature shows a binary format. */
kin_diagnosis kin_diagnose_misnamed(const kin_reading *reading, bool read_as_text);

#endif
