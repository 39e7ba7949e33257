#include "report/markdown.h"

#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "output/escape.h"

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

void write_markdown(FILE *stream, const char *text) {
    enum { LONGEST_CHARACTER = 4 }; /* in bytes of UTF-8 */
    while (*text) {
        size_t length = 1;
        while (length < LONGEST_CHARACTER && continues_character(text[length]))
            length++;
        char character[LONGEST_CHARACTER + 1] = "";
        memcpy(character, text, length);
        if (strchr("\\`*_[]<>|&~#$", *text))
            fputc('\\', stream);
        write_printable(stream, character, SIZE_MAX);
        text += length;
    }
}

static void write_percent_encoded(FILE *stream, const char *text, const char *kept) {
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        fprintf(stream, isalnum(*at) || strchr(kept, *at) ? "%c" : "%%%02X", *at);
}

void write_link_path(FILE *stream, const char *path) {
    write_percent_encoded(stream, path, "/._-");
}

void write_link_target(FILE *stream, const char *target) {
    write_percent_encoded(stream, target, "/._-#");
}

void write_set_caption(FILE *stream, const result_set *set, selector wanted) {
    char classes[512];
    describe_classes(set, wanted, classes, sizeof classes);
    write_markdown(stream, set->title);
    fputs(", ", stream);
    write_markdown(stream, classes);
    fprintf(stream, ", M = %g", wanted.m);
}

void write_learner(FILE *stream, learner who) {
    write_markdown(stream, who.method);
    fputs(" with ", stream);
    write_markdown(stream, who.sampling);
    fputs(" sampling", stream);
}

static void write_score(FILE *stream, const collection *sets, const result_set *set, size_t method, double m) {
    const selector wanted = {.method = sets->methods.items[method], .m = m};
    write_markdown(stream, wanted.method);
    fprintf(stream, ", with an F1 of %.2f%s.", set_or_overall_mean(sets, set, wanted, FIELD_F1),
            is_told_k(sets, method) ? " when told K" : "");
}

void write_best_methods(FILE *stream, const collection *sets, const result_set *set, double m) {
    const size_t best = best_method(sets, set, (selector){.m = m}, FIELD_F1, AMONG_ALL);
    if (best == sets->methods.count) {
        fputs("No method has an F1 throughout.", stream);
        return;
    }
    fputs("The best method is ", stream);
    write_score(stream, sets, set, best, m);
    const bool told = is_told_k(sets, best);
    const size_t rival = best_method(sets, set, (selector){.m = m}, FIELD_F1, told ? AMONG_UNTOLD : AMONG_BASELINES);
    if (rival == sets->methods.count || rival == best)
        return;
    fputs(told ? " The best that is not told K is " : " The best baseline is ", stream);
    write_score(stream, sets, set, rival, m);
}

void write_text_cell(FILE *stream, const char *text) {
    fputs("| ", stream);
    write_markdown(stream, text);
    fputc(' ', stream);
}

void write_number(FILE *stream, const char *format, double value) {
    if (isfinite(value))
        fprintf(stream, format, value);
    else
        fputs("–", stream);
}

void write_number_cell(FILE *stream, const char *format, double value) {
    fputs("| ", stream);
    write_number(stream, format, value);
    fputc(' ', stream);
}

void write_spread_cell(FILE *stream, double mean, double spread) {
    write_number_cell(stream, "%.2f", mean);
    if (isfinite(spread))
        fprintf(stream, "± %.2f ", spread);
}

void write_method_cell(FILE *stream, const collection *sets, size_t method) {
    write_text_cell(stream, sets->methods.items[method]);
    fputs(is_told_k(sets, method) ? "(told K) " : "", stream);
}

void write_key_sizes(FILE *stream, const collection *sets) {
    for (size_t i = 0; i < sets->key_size_count; i++)
        fprintf(stream, "%s%g", i ? " / " : "M = ", sets->key_sizes[i]);
}

void write_size_header(FILE *stream, const char *caption, const numbers *sizes) {
    fprintf(stream, "| %s ", caption);
    for (size_t i = 0; i < sizes->count; i++)
        fprintf(stream, "| M = %g ", sizes->items[i]);
    end_header(stream, 1 + sizes->count);
}

void end_row(FILE *stream) {
    fputs("|\n", stream);
}

void end_header(FILE *stream, size_t column_count) {
    end_row(stream);
    for (size_t i = 0; i < column_count; i++)
        fputs("|---", stream);
    end_row(stream);
}
