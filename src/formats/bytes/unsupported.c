#include "formats/bytes/unsupported.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *signature; /* the first bytes, where '?' is any and '_' is zero; or the end of a ZIP member's name */
    const char *kind;
    const char *command;   /* the file's path follows it; NULL if there is none */
    const char *extension; /* of the file that the command writes, if it takes that path as a second argument */
} unsupported;

#define PYTHON(code) "python -c \"import sys," code "\""

/* JSON Lines keeps 64-bit integers and lists. Its first line is a schema, as in pandas' orient='table', which names
 * the columns of text and those of a pandas index. An index of evenly spaced numbers is stored only as metadata. */
#define ARROW(module, function)                                                                                        \
    PYTHON("json," module " as a;t=a." function ";c=t.to_pydict();"                                                    \
           "k=(t.schema.pandas_metadata or {}).get('index_columns',[]);"                                               \
           "r={x['name'] or 'index':range(x['start'],x['stop'],x['step']) for x in k "                                 \
           "if type(x) is dict and (x['name'] or x['start'] or x['step']-1)};c={**r,**c};"                             \
           "s=dict(fields=[dict(name=n,type='string') for n in c if str in map(type,c[n])],"                           \
           "primaryKey=[*r,*(x for x in k if type(x) is str)]);f=open(sys.argv[2],'w');"                               \
           "print(json.dumps(dict(schema=s)),file=f);"                                                                 \
           "f.writelines(json.dumps(dict(zip(c,v)),default=str)+chr(10) for v in zip(*c.values()));f.close()"),        \
        "jsonl"
#define FEATHER ARROW("pyarrow.feather", "read_table(sys.argv[1])")
#define SHEET PYTHON("pandas;pandas.read_excel(sys.argv[1]).to_csv(sys.argv[2],index=False)"), "csv"
#define PICKLE                                                                                                         \
    "a Python pickle, which can run code when it is loaded",                                                           \
        PYTHON("numpy,pandas;numpy.save(sys.argv[2],numpy.asarray(pandas.read_pickle(sys.argv[1]),'float32'))"), "npy"

static const unsupported BY_FIRST_BYTES[] = {
    {"\x89KINSCAN", "an index, and an index must be given as a plain file: as the data, not compressed or piped", NULL,
     NULL},
    {"PAR1\x15", "a Parquet file, which needs pyarrow", ARROW("pyarrow.parquet", "ParquetFile(sys.argv[1]).read()")},
    {"ARROW1", "an Arrow file, which needs pyarrow", FEATHER},
    {"FEA1____", "an Arrow file (Feather 1), which needs pyarrow", FEATHER},
    {"\xFF\xFF\xFF\xFF", "an Arrow stream, which needs pyarrow",
     ARROW("pyarrow.ipc", "open_stream(sys.argv[1]).read_all()")},
    {"\xD0\xCF\x11\xE0", "an Excel workbook", SHEET},
    {"\x89HDF", "an HDF5 file",
     PYTHON("h5py,numpy;numpy.savez(sys.argv[2],**{k:v[()] for k,v in h5py.File(sys.argv[1]).items()})"), "npz"},
    {"\x80\x02", PICKLE},
    {"\x80\x03", PICKLE},
    {"\x80\x04", PICKLE},
    {"\x80\x05", PICKLE},
    {"\x28\xB5\x2F\xFD", "compressed with zstd", "zstd -dk", NULL},
    {"\xFD\x37zXZ", "compressed with xz", "xz -dk", NULL},
    {"\x04\x22\x4D\x18", "compressed with LZ4", "lz4 -dm", NULL},
    {"BZh?1AY&SY", "compressed with bzip2", "bzip2 -dk", NULL},
    {"BZh?\x17\x72\x45\x38", "compressed with bzip2, and empty", NULL, NULL},
    {"SQLite format 3", "an SQLite database; export a table with sqlite3 -header -csv FILE 'select * from TABLE'", NULL,
     NULL},
    {"version https://git-lfs", "a Git LFS pointer, not the data", "git lfs pull --include", NULL},
};

static const unsupported BY_MEMBER[] = {
    {"xl/workbook.xml", "an Excel workbook", SHEET},
    {"META-INF/manifest.xml", "an OpenDocument spreadsheet", SHEET},
    {"/data.pkl", "a PyTorch pickle",
     PYTHON("numpy,torch;numpy.save(sys.argv[2],torch.load(sys.argv[1],'cpu',weights_only=True)"
            ".detach().float().numpy())"),
     "npy"},
};

typedef struct {
    char text[sizeof(kin_error){0}.message];
} shell_word;

static bool is_control(unsigned char byte) {
    return byte < ' ' || byte == '\x7F';
}

/* The path as one word of a POSIX shell, which no command takes for an option. It is "FILE" if it would be longer than
 * `room`, or if the path has a control character, which cannot be shown. */
static shell_word quote_for_shell(const char *path, size_t room) {
    static const shell_word PLACEHOLDER = {"FILE"};
    static const char QUOTE[] = "'\\''";
    shell_word word;
    char *to = stpcpy(word.text, *path == '-' ? "'./" : "'");
    for (; *path; path++) {
        if (is_control((unsigned char)*path) || (size_t)(to - word.text) + sizeof QUOTE + 1 > room)
            return PLACEHOLDER;
        if (*path == '\'')
            to = stpcpy(to, QUOTE);
        else
            *to++ = *path;
    }
    stpcpy(to, "'");
    return word;
}

/* " data.csv", or the first of " data-2.csv", " data-3.csv" and so on that would replace no file. */
static kin_excerpt output_argument(const char *extension) {
    kin_excerpt argument = {""};
    if (!extension)
        return argument;
    snprintf(argument.text, sizeof argument.text, " data.%s", extension);
    for (size_t number = 2; access(argument.text + 1, F_OK) == 0; number++)
        snprintf(argument.text, sizeof argument.text, " data-%zu.%s", number, extension);
    return argument;
}

static kin_status refuse(const unsupported *file, const kin_reading *reading, kin_error *error) {
    enum { OTHER_WORDS = 48 };
    if (!file->command)
        return KIN_REFUSE(error, "is %s", file->kind);
    if (reading->source.pull)
        return KIN_REFUSE(error, "is %s. Save it as a plain file, without gzip, and give that to see how to convert it",
                          file->kind);
    /* The message begins with the path too, and a command that is cut short must never be shown. */
    const size_t taken = strlen(reading->path) + strlen(file->kind) + strlen(file->command) + OTHER_WORDS;
    if (taken >= sizeof error->message)
        return KIN_REFUSE(error, "is %s. Give it by a shorter path to see how to convert it", file->kind);
    return KIN_REFUSE(error, "is %s. Convert it with: %s %s%s", file->kind, file->command,
                      quote_for_shell(reading->path, sizeof error->message - taken).text,
                      output_argument(file->extension).text);
}

static bool has_signature(const kin_source *source, const char *signature) {
    for (size_t i = 0; signature[i]; i++) {
        const unsigned char wanted = signature[i] == '_' ? 0 : (unsigned char)signature[i];
        if (i == source->size || (wanted != '?' && wanted != source->bytes[i]))
            return false;
    }
    return true;
}

kin_status kin_refuse_unsupported(const kin_reading *reading, kin_error *error) {
    /* The length of a safetensors header can spell a signature. */
    if (kin_is_safetensors(&reading->source))
        return KIN_OK;
    for (size_t i = 0; i < KIN_COUNT(BY_FIRST_BYTES); i++)
        if (has_signature(&reading->source, BY_FIRST_BYTES[i].signature))
            return refuse(&BY_FIRST_BYTES[i], reading, error);
    return KIN_OK;
}

kin_status kin_refuse_unsupported_member(const kin_reading *reading, const char *member, kin_error *error) {
    for (size_t i = 0; i < KIN_COUNT(BY_MEMBER); i++) {
        const char *found = strstr(member, BY_MEMBER[i].signature);
        if (found && strcmp(found, BY_MEMBER[i].signature) == 0)
            return refuse(&BY_MEMBER[i], reading, error);
    }
    return KIN_OK;
}
