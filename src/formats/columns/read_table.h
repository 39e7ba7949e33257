/* The reader of every kind of text: it opens the file as records and turns those into features and text columns. */
#ifndef KIN_FORMATS_READ_TABLE_H
#define KIN_FORMATS_READ_TABLE_H

#include "formats/bytes/input_file.h"

kin_format_reader kin_read_records;

#endif
