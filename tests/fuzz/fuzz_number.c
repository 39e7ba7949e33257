/* One cell. A plain number must come out as the same float as the C library's. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formats/values/cell_kind.h"
#include "readers.h"

enum { EXACT_LENGTH = 19 }; /* further digits are not kept */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    KIN_OWNED char *text = strndup((const char *)data, size);
    if (!text)
        return 0;
    const size_t length = strlen(text);
    require((kin_cell_kind_of(text) == KIN_CELL_NUMBER) == kin_is_number(text));

    if (length == 0 || strspn(text, "0123456789.eE+-") < length || strcspn(text, "eE") > EXACT_LENGTH)
        return 0;
    char *end = NULL;
    const double expected = strtod(text, &end);
    kin_number number;
    if (*end == '\0')
        require(kin_number_parse(text, '.', &number) && (float)number.value == (float)expected);
    return 0;
}
