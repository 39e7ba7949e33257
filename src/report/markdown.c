#include "report/markdown.h"

#include <math.h>
#include <string.h>

#include "output/escape.h"

void write_markdown(FILE *stream, const char *text) {
    while (*text) {
        size_t length = 1;
        while (length < 4 && ((unsigned char)text[length] & 0xC0) == 0x80)
            length++;
        char character[5] = "";
        memcpy(character, text, length);
        if (strchr("\\`*_[]<>|&~#$", *text))
            fputc('\\', stream);
        write_printable(stream, character, sizeof character);
        text += length;
    }
}

void write_text_cell(FILE *stream, const char *text) {
    fputs("| ", stream);
    write_markdown(stream, text);
    fputc(' ', stream);
}

void write_figure(FILE *stream, const char *format, double value) {
    if (isfinite(value))
        fprintf(stream, format, value);
    else
        fputs("–", stream);
}

void write_figure_cell(FILE *stream, const char *format, double value) {
    fputs("| ", stream);
    write_figure(stream, format, value);
    fputc(' ', stream);
}

void write_spread_cell(FILE *stream, double mean, double spread) {
    write_figure_cell(stream, "%.2f", mean);
    if (isfinite(spread))
        fprintf(stream, "± %.2f ", spread);
}

void write_method_cell(FILE *stream, const collection *sets, size_t method) {
    write_text_cell(stream, sets->methods.items[method]);
    fputs(method < sets->untold_count ? "" : "(told K) ", stream);
}

void write_landmarks(FILE *stream, const collection *sets) {
    for (size_t i = 0; i < sets->landmark_count; i++)
        fprintf(stream, "%s%g", i ? " / " : "M = ", sets->landmarks[i]);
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
