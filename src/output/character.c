#include "output/character.h"

#include <utf8proc.h>

enum { REPLACEMENT_CODE = 0xFFFD, LINE_SEPARATOR = 0x2028, PARAGRAPH_SEPARATOR = 0x2029 };
static const character space = {" ", 1, ' '}, replacement = {"\xEF\xBF\xBD", 3, REPLACEMENT_CODE};

character read_character(const char *text) {
    int32_t code = (unsigned char)*text;
    const utf8proc_ssize_t length = code < 0x80 ? 1 : utf8proc_iterate((const utf8proc_uint8_t *)text, -1, &code);
    return length > 0 ? (character){text, (size_t)length, code} : (character){text, 1, REPLACEMENT_CODE};
}

character without_controls(character given) {
    const int32_t code = given.code;
    if (code == '\t' || code == '\n' || code == '\r')
        return space;
    const bool is_control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    const bool turns_direction = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return is_control || turns_direction || code == REPLACEMENT_CODE ? replacement : given;
}

character as_printable(character given) {
    const int32_t code = given.code;
    if (code == LINE_SEPARATOR || code == PARAGRAPH_SEPARATOR)
        return space;
    const bool is_noncharacter = (code & 0xFFFE) == 0xFFFE || (code >= 0xFDD0 && code <= 0xFDEF);
    return is_noncharacter ? replacement : without_controls(given);
}

size_t character_width(character printable) {
    return printable.code < 0x80 ? 1 : (size_t)utf8proc_charwidth(printable.code);
}
