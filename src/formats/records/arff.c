/* ARFF, the format of Weka and OpenML: a declaration for each attribute, then "@data" and the rows. A row is either
 * dense, or sparse as in {0 1.5, 7 red}. KEEL's files differ only by ranges and two more declarations. */
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/records/dialects.h"

/* Every sparse row gets a copy of the values that it omits. */
enum { LONGEST_OMITTED_VALUE = 1024 };

typedef struct {
    char *line; /* a copy that ends in NUL, in which quoted values are decoded */
    size_t line_capacity, declared_capacity;
    kin_cells omitted; /* for each attribute, the value that a sparse row means by leaving it out */
} arff_reader;

typedef struct {
    const char *text;
    size_t length;
} token;

static void free_reader(void *state) {
    arff_reader *reader = state;
    free(reader->line);
    kin_cells_free(&reader->omitted);
    free(reader);
}

static char *skip_blanks(char *at) {
    return at + strspn(at, " \t");
}

static bool is_line_end(const char *at) {
    return *at == '\0' || *at == '%' || *at == '\x1A';
}

/* Gives the next line that is neither empty nor a comment, or NULL at the end of the file. */
static kin_status next_line(kin_records *records, char **line, kin_error *error) {
    arff_reader *reader = records->state;
    kin_source *source = records->source;
    do {
        size_t end = 0;
        *line = NULL;
        KIN_TRY(kin_source_peek_line(source, 0, records->lines + 1, &end, error));
        if (source->size == 0)
            return KIN_OK;
        if (!kin_reserve(&reader->line, &reader->line_capacity, end + 1, 1))
            return KIN_FAIL_MEMORY(error);
        memcpy(reader->line, source->bytes, end);
        reader->line[end] = '\0';
        kin_source_advance(source, kin_min(end + 1, source->size));
        records->lines++;
        *line = skip_blanks(reader->line);
    } while (is_line_end(*line));
    return KIN_OK;
}

/* Passes a quoted value, or one that ends before any of `stops`, and the blanks around it. A bare ? is empty. */
static kin_status pass_token(char **at, const char *stops, token *found, kin_error *error) {
    char *from = skip_blanks(*at), *to = from;
    const char quote = *from;
    found->text = from;
    if (quote != '\'' && quote != '"') {
        from += strcspn(from, stops);
        for (to = from; to > found->text && (to[-1] == ' ' || to[-1] == '\t');)
            to--;
        found->length = to == found->text + 1 && quote == '?' ? 0 : (size_t)(to - found->text);
        *at = skip_blanks(from);
        return KIN_OK;
    }
    for (from++; *from != quote; from++) {
        static const char LETTERS[] = "nrt", MEANINGS[] = "\n\r\t";
        const bool escaped = *from == '\\';
        from += escaped;
        if (!*from)
            return KIN_REFUSE(error, "a quote is not closed");
        const char *letter = escaped ? strchr(LETTERS, *from) : NULL;
        *to++ = *(letter ? &MEANINGS[letter - LETTERS] : from);
    }
    found->length = (size_t)(to - found->text);
    *at = skip_blanks(from + 1);
    return KIN_OK;
}

static bool begins_with_word(const char *text, const char *word) {
    const size_t length = strlen(word);
    return strncasecmp(text, word, length) == 0 && strchr(" \t[%'\"", text[length]);
}

static kin_status read_attribute(kin_records *records, char *at, kin_error *error) {
    arff_reader *reader = records->state;
    token name, omitted = {"0", 1};
    KIN_TRY(pass_token(&at, " \t{", &name, error));
    const bool numeric =
        begins_with_word(at, "numeric") || begins_with_word(at, "real") || begins_with_word(at, "integer");
    if (*at == '{') {
        at++;
        KIN_TRY(pass_token(&at, ",}", &omitted, error));
    } else if (begins_with_word(at, "string") || begins_with_word(at, "date")) {
        omitted.length = 0;
    } else if (!numeric) {
        return KIN_REFUSE(error, "the ARFF type '%s' is not read; numeric, nominal, string and date are", KIN_SHOW(at));
    }
    const size_t column = records->names.list.count;
    if (column == KIN_MAX_COLUMNS)
        return KIN_REFUSE(error, "has more columns than the limit of %d", KIN_MAX_DIMENSIONS);
    KIN_OWNED char *copy = strndup(name.text, name.length);
    if (!copy || !kin_reserve(&records->declared_text, &reader->declared_capacity, column + 1, sizeof(bool)))
        return KIN_FAIL_MEMORY(error);
    records->declared_text[records->declared_count++] = !numeric;
    KIN_TRY(kin_cells_add(&reader->omitted, omitted.text, omitted.length, error));
    return kin_names_add(&records->names, copy, error);
}

static kin_status read_declaration(kin_records *records, char *line, kin_error *error) {
    static const char *const IGNORED[] = {"@relation", "@inputs", "@input", "@outputs", "@output"};
    if (begins_with_word(line, "@attribute"))
        return read_attribute(records, line + strlen("@attribute"), error);
    for (size_t i = 0; i < KIN_COUNT(IGNORED); i++)
        if (begins_with_word(line, IGNORED[i]))
            return KIN_OK;
    /* A long list of nominal values may go on over several lines. */
    if (*line != '@' && records->declared_count > 0 && records->declared_text[records->declared_count - 1])
        return KIN_OK;
    return KIN_REFUSE(error, "ARFF needs @relation, @attribute or @data here, not '%s'", KIN_SHOW(line));
}

/* Weka lets a weight such as {5} follow the row. */
static bool is_row_end(char *at) {
    at = skip_blanks(at + (*at == ','));
    const char *closing = *at == '{' ? strchr(at, '}') : NULL;
    return is_line_end(closing ? closing + 1 + strspn(closing + 1, " \t") : at);
}

static kin_status read_dense_row(const kin_records *records, char *at, kin_cells *cells, kin_error *error) {
    /* Values are separated by commas, or by blanks in a row that has none. */
    const bool has_commas = strchr(at, ',') != NULL;
    for (bool more = true; more;) {
        token value;
        KIN_TRY(pass_token(&at, has_commas ? ",%" : " \t%", &value, error));
        if (cells->count == KIN_MAX_COLUMNS)
            break;
        KIN_TRY(kin_cells_add(cells, value.text, value.length, error));
        more = cells->count == records->width ? !is_row_end(at) : !is_line_end(at);
        at += *at == ',';
    }
    if (cells->count != records->width)
        return KIN_REFUSE(error, "the row has %zu value%s, but there are %zu attributes", cells->count,
                          kin_plural(cells->count), records->width);
    return KIN_OK;
}

static kin_status add_omitted(const arff_reader *reader, size_t end, kin_cells *cells, kin_error *error) {
    while (cells->count < end) {
        const char *value = kin_cells_at(&reader->omitted, cells->count);
        const size_t length = strnlen(value, LONGEST_OMITTED_VALUE + 1);
        if (length > LONGEST_OMITTED_VALUE)
            return KIN_REFUSE(error, "the row omits a value of more than %d bytes", LONGEST_OMITTED_VALUE);
        KIN_TRY(kin_cells_add(cells, value, length, error));
    }
    return KIN_OK;
}

static kin_status read_sparse_row(const kin_records *records, char *at, kin_cells *cells, kin_error *error) {
    for (at = skip_blanks(at + 1); *at != '}'; at = skip_blanks(at + (*at == ','))) {
        if (is_line_end(at))
            return KIN_REFUSE(error, "the sparse row lacks its closing brace");
        token index, value;
        size_t column = 0;
        KIN_TRY(pass_token(&at, " \t,}", &index, error));
        const kin_excerpt spelled = kin_excerpt_of(index.text, index.length);
        if (!kin_parse_size(spelled.text, &column) || column < cells->count || column >= records->width)
            return KIN_REFUSE(error, "'%s' is not the next index of a sparse row; they rise from 0 to %zu",
                              spelled.text, records->width - 1);
        KIN_TRY(pass_token(&at, ",}", &value, error));
        KIN_TRY(add_omitted(records->state, column, cells, error));
        KIN_TRY(kin_cells_add(cells, value.text, value.length, error));
    }
    if (!is_row_end(at + 1))
        return KIN_REFUSE(error, "'%s' follows the sparse row", KIN_SHOW(at + 1));
    return add_omitted(records->state, records->width, cells, error);
}

static kin_status blame_line(const kin_records *records, kin_status status, kin_error *error) {
    if (status == KIN_ERROR_INPUT)
        kin_error_prefix(error, "line %zu", records->lines);
    return status;
}

static kin_status pull_record(kin_records *records, kin_record *record, kin_error *error) {
    char *line = NULL;
    KIN_TRY(next_line(records, &line, error));
    if (!line)
        return KIN_OK;
    record->line = records->lines;
    return blame_line(records, (*line == '{' ? read_sparse_row : read_dense_row)(records, line, &record->cells, error),
                      error);
}

bool kin_is_arff(const kin_source *source) {
    static const char *const OPENINGS[] = {"@relation", "@attribute"};
    size_t at = 0;
    for (bool in_comment = false; at < source->size; at++) {
        const unsigned char letter = source->bytes[at];
        in_comment = letter == '%' || (in_comment && letter != '\n');
        if (!in_comment && letter > ' ')
            break;
    }
    const kin_excerpt line = kin_excerpt_of((const char *)source->bytes + at, source->size - at);
    for (size_t i = 0; i < KIN_COUNT(OPENINGS); i++)
        if (begins_with_word(line.text, OPENINGS[i]))
            return true;
    return false;
}

kin_status kin_arff_open(kin_records *records, kin_error *error) {
    records->state = calloc(1, sizeof(arff_reader));
    if (!records->state)
        return KIN_FAIL_MEMORY(error);
    records->free_state = free_reader;
    records->pull = pull_record;
    records->named = true;
    for (char *line = NULL;;) {
        KIN_TRY(next_line(records, &line, error));
        if (!line)
            return KIN_REFUSE(error, "the ARFF header has no @data line");
        if (begins_with_word(line, "@data"))
            break;
        KIN_TRY(blame_line(records, read_declaration(records, line, error), error));
    }
    records->width = records->names.list.count;
    return records->width > 0 ? KIN_OK : KIN_REFUSE(error, "the ARFF header declares no attributes");
}
