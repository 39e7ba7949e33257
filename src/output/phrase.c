#include "output/phrase.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

phrase format_phrase(const char *format, ...) {
    phrase words;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words.text, sizeof words.text, format, arguments);
    va_end(arguments);
    return words;
}

void append_to_phrase(phrase *words, const char *format, ...) {
    const size_t used = strlen(words->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words->text + used, sizeof words->text - used, format, arguments);
    va_end(arguments);
}

phrase dimension_phrase(const kin_data *data, size_t dimension) {
    const char *name = kin_data_name(data, dimension);
    return name ? format_phrase("%.150s", name) : format_phrase("dimension %zu", dimension);
}

phrase number_phrase(double number) {
    return format_phrase(number == floor(number) && fabs(number) < 1e15 ? "%.0f" : "%.6g", number);
}
