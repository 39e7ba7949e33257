#include "formats/records/open.h"

#include "formats/records/dialects.h"

enum { SAMPLE_RECORDS = 1000 };

kin_status kin_records_open(kin_records *records, kin_reading *reading, bool split_at_spaces, kin_error *error) {
    *records = (kin_records){.source = &reading->source, .id_column = KIN_NO_COLUMN};
    KIN_TRY(kin_source_peek(records->source, KIN_MIB, error));
    if (kin_is_jsonl(reading)) {
        KIN_TRY(kin_jsonl_open(records, error));
    } else {
        char separator = ',';
        KIN_TRY(kin_separator_find(records, split_at_spaces, &separator, error));
        KIN_TRY(kin_delimited_open(records, separator, error));
    }
    KIN_TRY(kin_records_sample(records, SAMPLE_RECORDS, error));
    return records->sample_count > 0 ? KIN_OK : KIN_REFUSE(error, "has no rows");
}
