#include "results/study.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "results/reviews.h"

static int by_text(const void *left, const void *right) {
    return strcmp(*(char *const *)left, *(char *const *)right);
}

/* The names of the folders in a folder, in order, except the hidden ones. */
static kin_status list_subfolders(const char *folder, kin_words *names, kin_error *error) {
    DIR *listing = opendir(folder);
    if (!listing)
        return KIN_FAIL_SYSTEM(error, folder, "list");
    kin_status status = KIN_OK;
    for (const struct dirent *entry; status == KIN_OK && (entry = readdir(listing));) {
        struct stat about;
        if (entry->d_name[0] != '.' && fstatat(dirfd(listing), entry->d_name, &about, 0) == 0 && S_ISDIR(about.st_mode))
            status = kin_words_add(names, entry->d_name, strlen(entry->d_name), error);
    }
    closedir(listing);
    if (names->count)
        qsort(names->items, names->count, sizeof *names->items, by_text);
    return status;
}

/* Adds the folder if it holds a data set's results. */
static kin_status add_set(const char *folder, const char *variant, collection *sets, kin_error *error) {
    KIN_TRY(reviews_add(folder, &sets->reviews, error));
    if (!has_result_file(folder, FILE_SUMMARY))
        return KIN_OK;
    size_t capacity = sets->count;
    if (!kin_reserve(&sets->sets, &capacity, sets->count + 1, sizeof *sets->sets))
        return KIN_FAIL_MEMORY(error);
    return result_set_read(folder, variant, &sets->sets[sets->count++], error);
}

static kin_status add_sets_in(const char *folder, const char *variant, collection *sets, kin_error *error) {
    KIN_CLEANUP(kin_words_free) kin_words names = {0};
    KIN_TRY(list_subfolders(folder, &names, error));
    for (size_t i = 0; i < names.count; i++) {
        KIN_OWNED char *path = kin_format("%s/%s", folder, names.items[i]);
        KIN_TRY(path ? add_set(path, variant, sets, error) : KIN_FAIL_MEMORY(error));
    }
    return KIN_OK;
}

/* The sets in each subfolder, which names their variant. */
static kin_status add_variants(const char *folder, collection *sets, kin_error *error) {
    KIN_CLEANUP(kin_words_free) kin_words names = {0};
    KIN_TRY(list_subfolders(folder, &names, error));
    for (size_t i = 0; i < names.count; i++) {
        KIN_OWNED char *path = kin_format("%s/%s", folder, names.items[i]);
        KIN_TRY(path ? add_sets_in(path, names.items[i], sets, error) : KIN_FAIL_MEMORY(error));
    }
    return KIN_OK;
}

static int by_position(const void *left, const void *right) {
    return compare_positions(left, right);
}

static kin_status add_methods(collection *sets, bool told_k, kin_error *error) {
    for (size_t i = 0; i < sets->count; i++)
        for (result_file file = FILE_SUMMARY; file <= FILE_SWEEP; file++)
            for (const record *each = NULL; (each = next_record(&sets->sets[i], (selector){.file = file}, each));)
                if ((each->values[FIELD_TOLD_K] == 1) == told_k)
                    KIN_TRY(add_once(&sets->methods, each->method, error));
    return KIN_OK;
}

/* Puts the sets in order, and lists their methods and sizes. */
static kin_status survey(collection *sets, kin_error *error) {
    KIN_TRY(reviews_survey(sets->reviews, error));
    if (sets->count == 0)
        return KIN_OK;
    qsort(sets->sets, sets->count, sizeof *sets->sets, by_position);
    KIN_TRY(add_methods(sets, false, error));
    sets->untold_count = sets->methods.count;
    KIN_TRY(add_methods(sets, true, error));
    for (size_t i = 0; i < sets->count; i++)
        KIN_TRY(add_distinct(&sets->sets[i], (selector){0}, FIELD_M, &sets->sizes, error));
    for (size_t i = 0; i < sets->sizes.count; i++)
        if (i == 0 || i == sets->sizes.count / 2 || i + 1 == sets->sizes.count)
            sets->key_sizes[sets->key_size_count++] = sets->sizes.items[i];
    return KIN_OK;
}

static kin_status add_subfolder(const char *parent, const char *name, study *all, kin_error *error) {
    KIN_OWNED char *path = kin_format("%s/%s", parent, name);
    if (!path)
        return KIN_FAIL_MEMORY(error);
    if (access(path, R_OK | X_OK) != 0)
        return KIN_OK; /* such as lost+found */
    if (strcmp(name, "models") == 0)
        KIN_TRY(add_variants(path, &all->models, error));
    if (strcmp(name, "embeddings") == 0)
        KIN_TRY(add_variants(path, &all->embeddings, error));
    collection *sets = &all->folders[all->folder_count++];
    KIN_TRY(add_sets_in(path, "", sets, error));
    if (sets->count == 0 && !sets->reviews) {
        all->folder_count--;
        return KIN_OK;
    }
    sets->folder = strdup(name);
    return sets->folder ? survey(sets, error) : KIN_FAIL_MEMORY(error);
}

static void link_embeddings(study *all) {
    for (size_t i = 0; i < all->own.count; i++) {
        result_set *last = &all->own.sets[i];
        for (size_t j = 0; j < all->embeddings.count; j++)
            if (strcmp(all->embeddings.sets[j].name, last->name) == 0) {
                last->next_embedding = &all->embeddings.sets[j];
                last = &all->embeddings.sets[j];
            }
    }
}

kin_status study_read(const char *folder, study *all, kin_error *error) {
    *all = (study){0};
    KIN_CLEANUP(kin_words_free) kin_words names = {0};
    KIN_TRY(list_subfolders(folder, &names, error));
    all->folders = kin_allocate_zeros(names.count, sizeof *all->folders);
    if (!all->folders)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(add_set(folder, "", &all->own, error));
    KIN_TRY(add_sets_in(folder, "", &all->own, error));
    for (size_t i = 0; i < names.count; i++)
        KIN_TRY(add_subfolder(folder, names.items[i], all, error));
    KIN_TRY(survey(&all->own, error));
    KIN_TRY(survey(&all->models, error));
    KIN_TRY(survey(&all->embeddings, error));
    link_embeddings(all);
    if (all->own.count + all->folder_count + all->models.count == 0 && !all->own.reviews)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: holds no results; 'kinscan run' writes them", folder);
    return KIN_OK;
}

const collection *find_folder(const study *all, const char *name) {
    for (size_t i = 0; i < all->folder_count; i++)
        if (strcmp(all->folders[i].folder, name) == 0)
            return &all->folders[i];
    return NULL;
}

const result_set *find_set(const study *all, const char *path, const collection **home) {
    const char *slash = strchr(path, '/');
    char folder[256];
    snprintf(folder, sizeof folder, "%.*s", slash ? (int)(slash - path) : 0, path);
    *home = slash ? find_folder(all, folder) : &all->own;
    for (size_t i = 0; *home && i < (*home)->count; i++)
        if (strcmp((*home)->sets[i].name, slash ? slash + 1 : path) == 0)
            return &(*home)->sets[i];
    return NULL;
}

static void collection_free(collection *sets) {
    for (size_t i = 0; i < sets->count; i++)
        result_set_free(&sets->sets[i]);
    free(sets->sets);
    free(sets->folder);
    kin_words_free(&sets->methods);
    numbers_free(&sets->sizes);
    reviews_free(sets->reviews);
}

void study_free(study *all) {
    collection_free(&all->own);
    collection_free(&all->models);
    collection_free(&all->embeddings);
    for (size_t i = 0; i < all->folder_count; i++)
        collection_free(&all->folders[i]);
    free(all->folders);
    *all = (study){0};
}
