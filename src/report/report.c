/* Which pages the report has, and where they go. */
#include "report/report.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "report/markdown.h"
#include "report/page.h"

/* Every page says so near its top. A file that does not is someone's own, and is neither replaced nor removed. */
static const char SIGNATURE[] = "Written by `kinscan report`";
static const char FRONT_PAGE[] = "README.md";

typedef struct {
    const char *file, *title;
    const char *contents; /* for the front page's list; NULL for a subfolder's page, which gives its headline */
    kin_status (*write)(const page *out, kin_error *error);
    const collection *sets;
    bool wanted; /* the results have something for it */
    char *text;
} page_plan;

/* The front page is first. */
typedef struct {
    page_plan *pages;
    size_t count;
    claim_list claims;
} report_plan;

static void free_plan(report_plan *plan) {
    for (size_t i = 0; i < plan->count; i++)
        free(plan->pages[i].text);
    free(plan->pages);
    claims_free(&plan->claims);
}

static kin_status write_front(const page *out, kin_error *error) {
    if (!out->claims)
        return out->sets->count ? write_measurements(out, error) : KIN_OK;
    KIN_TRY(write_claims_summary(out, error));
    return show_figure(out, "figure1", error);
}

static kin_status write_subfolder(const page *out, kin_error *error) {
    KIN_TRY((shows_comparison(out->sets) ? write_comparison : write_measurements)(out, error));
    return write_ablations(out, error);
}

static kin_status plan_report(const report_request *request, report_plan *plan, kin_error *error) {
    const study *all = request->all;
    const collection *own = &all->own;
    const bool judged = request->claims_path != NULL;
    const page_plan pages[] = {
        {FRONT_PAGE, "Results", NULL, write_front, own, true, NULL},
        {"checks.md", "Checks", "Each claim as single checks, with their accepted ranges.", write_checks, own, judged,
         NULL},
        {"measurements.md", "Measurements", "The data, and precision, recall and size with their spread.",
         write_measurements, own, judged && own->count, NULL},
        {"ablations.md", "Ablations", "A table and a figure for each ablation and sweep.", write_ablations, own,
         has_ablations(own), NULL},
        {"models.md", "Models", "The scan against the trees, by the model that embeds the data.", write_models, own,
         all->models.count > 0, NULL},
        {"comparison.md", "Methods compared", "Every method by class and by M, and where each loses.", write_comparison,
         own, shows_comparison(own), NULL},
    };
    plan->pages = kin_allocate(KIN_COUNT(pages) + all->folder_count, sizeof *plan->pages);
    if (!plan->pages)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < KIN_COUNT(pages); i++)
        plan->pages[plan->count++] = pages[i];
    for (size_t i = 0; i < all->folder_count; i++)
        plan->pages[plan->count++] =
            (page_plan){FRONT_PAGE, all->folders[i].folder, NULL, write_subfolder, &all->folders[i], true, NULL};
    return judged ? claims_read(request->claims_path, all, &plan->claims, error) : KIN_OK;
}

static void write_page_list(FILE *stream, const report_plan *plan) {
    bool started = false;
    for (size_t i = 1; i < plan->count; i++) {
        const page_plan *each = &plan->pages[i];
        if (!each->wanted)
            continue;
        fputs(started ? "| [" : "\n## Further pages\n\n| Page | Holds |\n|---|---|\n| [", stream);
        started = true;
        write_markdown(stream, each->title);
        fputs(each->sets->folder ? "/](" : "](", stream);
        write_link_path(stream, each->sets->folder ? each->sets->folder : "");
        fprintf(stream, "%s%s) | ", each->sets->folder ? "/" : "", each->file);
        if (each->contents)
            fputs(each->contents, stream);
        else
            write_comparison_headline(stream, each->sets);
        fputs(" |\n", stream);
    }
}

/* `linked` pages are files of their own. Others follow the front page in one text. */
static kin_status write_page(FILE *stream, const report_request *request, const report_plan *plan, size_t index,
                             bool linked, kin_error *error) {
    const page_plan *own = &plan->pages[index];
    const page out = {stream,         request->all,
                      own->sets,      request->claims_path ? &plan->claims : NULL,
                      request->plots, linked && own->sets->folder ? "../" : ""};
    fputs(index && !linked ? "\n# " : "# ", stream);
    fputs(own->sets->folder ? "Results in " : "", stream);
    write_markdown(stream, own->title);
    fputs(own->sets->folder ? "/\n" : "\n", stream);
    if (index == 0 || linked)
        fprintf(stream,
                "\n%s from the CSV files; edits here are lost. M is the number of examples, and K the number of "
                "further rows in their class.",
                SIGNATURE);
    if (index && linked)
        fprintf(stream, " [Back to the summary](%s%s).", out.to_front, FRONT_PAGE);
    fputs(index == 0 || linked ? "\n" : "", stream);
    KIN_TRY(own->write(&out, error));
    if (index == 0 && linked)
        write_page_list(stream, plan);
    return KIN_OK;
}

/* The wanted pages from `first` up to `end`, as a text for free(). */
static kin_status compose(const report_request *request, const report_plan *plan, size_t first, size_t end, bool linked,
                          char **text, kin_error *error) {
    size_t length = 0;
    FILE *buffer = open_memstream(text, &length);
    if (!buffer)
        return KIN_FAIL_MEMORY(error);
    kin_status status = KIN_OK;
    for (size_t i = first; i < end && status == KIN_OK; i++)
        if (plan->pages[i].wanted)
            status = write_page(buffer, request, plan, i, linked, error);
    return fclose(buffer) == 0 ? status : KIN_FAIL_MEMORY(error);
}

kin_status write_report_text(const report_request *request, char **text, kin_error *error) {
    KIN_CLEANUP(free_plan) report_plan plan = {0};
    KIN_TRY(plan_report(request, &plan, error));
    return compose(request, &plan, 0, plan.count, false, text, error);
}

static char *path_of(const page_plan *own, const char *folder) {
    return own->sets->folder ? kin_format("%s/%s/%s", folder, own->sets->folder, own->file)
                             : kin_format("%s/%s", folder, own->file);
}

static bool is_foreign(const char *path) {
    char start[1024] = "";
    KIN_CLEANUP(kin_stream_close_at) FILE *stream = fopen(path, "re");
    return stream && fread(start, 1, sizeof start - 1, stream) > 0 && !strstr(start, SIGNATURE);
}

/* Writes a wanted page, and removes what an earlier report left in the place of another. */
static kin_status save_page(const page_plan *own, const char *folder, kin_error *error) {
    KIN_OWNED char *path = path_of(own, folder);
    KIN_OWNED char *parent = path ? strndup(path, strlen(path) - strlen(own->file)) : NULL;
    if (!parent)
        return KIN_FAIL_MEMORY(error);
    if (!own->wanted)
        return is_foreign(path) || unlink(path) == 0 || errno == ENOENT ? KIN_OK
                                                                        : KIN_FAIL_SYSTEM(error, path, "remove");
    KIN_TRY(make_folder(parent, error));
    KIN_CLEANUP(kin_output_close) kin_output file = {0};
    KIN_TRY(kin_output_open(path, &file, error));
    fputs(own->text, file.stream);
    return kin_output_commit(&file, error);
}

kin_status write_report_pages(const report_request *request, const char *folder, size_t *page_count, kin_error *error) {
    KIN_CLEANUP(free_plan) report_plan plan = {0};
    KIN_TRY(plan_report(request, &plan, error));
    *page_count = 0;
    for (size_t i = 0; i < plan.count; i++) {
        KIN_OWNED char *path = path_of(&plan.pages[i], folder);
        if (!path)
            return KIN_FAIL_MEMORY(error);
        if (plan.pages[i].wanted && is_foreign(path))
            return KIN_FAIL(error, KIN_ERROR_INPUT,
                            "%s: is not a page of an earlier report, so it is not replaced; move it, or give --pages "
                            "another folder",
                            path);
        KIN_TRY(compose(request, &plan, i, i + 1, true, &plan.pages[i].text, error));
        *page_count += plan.pages[i].wanted;
    }
    for (size_t i = plan.count; i-- > 0;) /* the front page last, so that its links always lead somewhere */
        KIN_TRY(save_page(&plan.pages[i], folder, error));
    return KIN_OK;
}
