/* Files that are recognised but not read, and the line that converts each. */
#include <string.h>

#include "formats/bytes/input_file.h"

typedef struct {
    const char *sign; /* the first bytes, or the end of a ZIP member's name */
    const char *kind;
    const char *command; /* the path follows it; NULL if there is none */
} foreign;

#define PYTHON(code) "python -c \"import sys, " code "\" "
#define PANDAS(function)                                                                                               \
    PYTHON("pandas; pandas." function "(sys.argv[1]).to_json('data.jsonl', orient='records', "                         \
           "lines=True, double_precision=15)")
#define SHEET PYTHON("pandas; pandas.read_excel(sys.argv[1]).to_csv('data.csv', index=False)")
#define PICKLE                                                                                                         \
    "a Python pickle, which can run code when it is loaded",                                                           \
        PYTHON("numpy, pandas; numpy.save('data.npy', numpy.asarray(pandas.read_pickle(sys.argv[1]), 'float32'))")

static const foreign BY_MAGIC[] = {
    {"\x89KINSCAN", "an index, and an index must be given as a plain file: as the data, not compressed or piped", NULL},
    {"PAR1\x15", "a Parquet file", PANDAS("read_parquet")},
    {"ARROW1", "an Arrow file", PANDAS("read_feather")},
    {"\xD0\xCF\x11\xE0", "an Excel workbook", SHEET},
    {"\x89HDF", "an HDF5 file",
     PYTHON("h5py, numpy; numpy.savez('data.npz', **{k: v[()] for k, v in h5py.File(sys.argv[1]).items()})")},
    {"\x80\x02", PICKLE},
    {"\x80\x03", PICKLE},
    {"\x80\x04", PICKLE},
    {"\x80\x05", PICKLE},
    {"\x28\xB5\x2F\xFD", "compressed with zstd", "zstd -dk "},
    {"\xFD\x37zXZ", "compressed with xz", "xz -dk "},
    {"BZh91AY", "compressed with bzip2", "bzip2 -dk "},
    {"version https://git-lfs", "a Git LFS pointer, not the data", "git lfs pull --include "},
};

static const foreign BY_MEMBER[] = {
    {"xl/workbook.xml", "an Excel workbook", SHEET},
    {"META-INF/manifest.xml", "an OpenDocument spreadsheet", SHEET},
    {"/data.pkl", "a PyTorch pickle",
     PYTHON("numpy, torch; numpy.save('data.npy', torch.load(sys.argv[1], 'cpu', weights_only=True)"
            ".detach().float().numpy())")},
};

static kin_status refuse(const foreign *file, const char *path, kin_error *error) {
    if (!file->command)
        return KIN_REFUSE(error, "is %s", file->kind);
    /* The line is meant to be pasted into a shell, so the path must not be able to end its quotes. */
    return KIN_REFUSE(error, "is %s. Convert it with: %s'%s'", file->kind, file->command,
                      strchr(path, '\'') ? "FILE" : path);
}

kin_status kin_refuse_foreign(const kin_reading *reading, kin_error *error) {
    for (size_t i = 0; i < KIN_COUNT(BY_MAGIC); i++)
        if (kin_source_starts_with(&reading->source, BY_MAGIC[i].sign))
            return refuse(&BY_MAGIC[i], reading->path, error);
    return KIN_OK;
}

kin_status kin_refuse_foreign_member(const kin_reading *reading, const char *member, kin_error *error) {
    for (size_t i = 0; i < KIN_COUNT(BY_MEMBER); i++) {
        const char *found = strstr(member, BY_MEMBER[i].sign);
        if (found && strcmp(found, BY_MEMBER[i].sign) == 0)
            return refuse(&BY_MEMBER[i], reading->path, error);
    }
    return KIN_OK;
}
