/* One character of users' text, and what a terminal or a figure may be given in its place. */
#ifndef KIN_OUTPUT_CHARACTER_H
#define KIN_OUTPUT_CHARACTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *bytes;
    size_t length; /* in bytes */
    int32_t code;  /* U+FFFD, the replacement character, for a byte that is not UTF-8 */
} character;

/* Reads the character at the start of `text`. A byte that is not UTF-8 is a character of its own. */
character read_character(const char *text);

/* Tabs and line ends become a space. Other control characters, marks that turn the text's direction and bytes that are
 * not UTF-8 become U+FFFD. */
character without_controls(character given);

/* The same, and Unicode's noncharacters become U+FFFD too. The result is allowed in XML. */
character as_printable(character given);

/* How many columns of a terminal a printable character takes: 0 for an accent, 2 for most CJK characters and emoji. */
size_t character_width(character printable);

#endif
