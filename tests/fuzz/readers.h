/* What the targets for the file formats share. */
#ifndef KIN_FUZZ_READERS_H
#define KIN_FUZZ_READERS_H

#include "formats/columns/read_table.h"
#include "formats/matrices/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts if the condition is false, which the fuzzer reports. */
void require(bool condition);
/* Requires all that formats/table/table.h promises of a table. */
void require_sound(const kin_table *table);
/* Runs a reader on the fuzzer's own buffer: AddressSanitizer sees a read past its end, but not past a mapping's. */
void run_reader(kin_format_reader *reader, const char *name, const uint8_t *data, size_t size);
/* Writes a temporary file whose name has this ending, and gives its path for remove_input. */
char *write_input(const char *ending, const uint8_t *data, size_t size);
void remove_input(char *path);

#endif
