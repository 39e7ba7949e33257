/* The text of word2vec, fastText and GloVe. The reader is that of any table; the seeds lead here. */
#include "readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    run_reader(kin_read_records, "data.vec", data, size);
    return 0;
}
