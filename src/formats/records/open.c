#include "formats/records/open.h"

#include "formats/records/dialects.h"

static kin_status open_dialect(kin_records *records, bool for_features, kin_error *error) {
    if (kin_is_json(records->reading))
        return kin_json_open(records, for_features, error);
    if (kin_is_arff(records->source)) {
        KIN_TRY(kin_arff_open(records, error));
    } else if (for_features && kin_is_word_vectors(records->reading)) {
        KIN_TRY(kin_word_vectors_open(records, error));
    } else {
        char separator = ',';
        KIN_TRY(kin_separator_find(records, for_features, &separator, error));
        KIN_TRY(kin_delimited_open(records, separator, error));
    }
    return kin_records_sample(records, KIN_SAMPLE_RECORDS, error);
}

kin_status kin_records_open(kin_records *records, kin_reading *reading, bool for_features, kin_error *error) {
    *records = (kin_records){.reading = reading, .source = &reading->source, .id_column = KIN_NO_COLUMN};
    reading->repeated_headers = 0;
    KIN_TRY(kin_source_peek(records->source, KIN_MIB, error));
    KIN_TRY(open_dialect(records, for_features, error));
    return records->sample_count > 0 ? KIN_OK : KIN_REFUSE(error, "has no rows");
}
