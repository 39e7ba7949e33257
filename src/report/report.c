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
static const char MEASUREMENTS_CONTENTS[] = "The data, and precision, recall and size with their spread.";
static const char COMPARISON_CONTENTS[] = "Every method by class and by M, and where each loses.";

typedef struct {
    const char *file, *title;
    const char *contents; /* for the front page's list */
    kin_status (*write)(const page *out, kin_error *error);
    bool wanted; /* the results have something for it */
    /* Writes what the page found, for the top of the front page. May be NULL. */
    void (*write_headline)(FILE *stream, const collection *sets);
    const collection *sets;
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

static void add_page(report_plan *plan, const collection *sets, page_plan added) {
    added.sets = sets;
    plan->pages[plan->count++] = added;
}

static page_plan review_page(const collection *sets) {
    return (page_plan){"review.md",
                       "Simulated review",
                       "How F1 grows with a reviewer's answers, and when to stop.",
                       write_review,
                       .wanted = sets->reviews != NULL,
                       .write_headline = write_review_headline};
}

static page_plan subfolder_page(const collection *sets) {
    return (page_plan){FRONT_PAGE,
                       "Results",
                       shows_comparison(sets) ? COMPARISON_CONTENTS : MEASUREMENTS_CONTENTS,
                       write_subfolder,
                       .wanted = sets->count > 0,
                       .write_headline = write_comparison_headline};
}

static kin_status plan_report(const report_request *request, report_plan *plan, kin_error *error) {
    const study *all = request->all;
    const collection *own = &all->own;
    const bool judged = request->claims_path != NULL;
    const page_plan pages[] = {
        {FRONT_PAGE, "Results", NULL, write_front, .wanted = true},
        {"checks.md", "Checks", "Each claim as single checks, with their accepted ranges.", write_checks,
         .wanted = judged},
        {"measurements.md", "Measurements", MEASUREMENTS_CONTENTS, write_measurements, .wanted = judged && own->count},
        {"ablations.md", "Ablations", "A table and a figure for each ablation and sweep.", write_ablations,
         .wanted = has_ablations(own)},
        {"models.md", "Models", "The scan against the trees, by the model that embeds the data.", write_models,
         .wanted = all->models.count > 0},
        {"comparison.md", "Methods compared", COMPARISON_CONTENTS, write_comparison, .wanted = shows_comparison(own)},
        review_page(own),
    };
    const size_t pages_per_subfolder = 2;
    plan->pages = kin_allocate(KIN_COUNT(pages) + pages_per_subfolder * all->folder_count, sizeof *plan->pages);
    if (!plan->pages)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < KIN_COUNT(pages); i++)
        add_page(plan, own, pages[i]);
    for (const collection *sets = all->folders; sets < all->folders + all->folder_count; sets++) {
        add_page(plan, sets, subfolder_page(sets));
        add_page(plan, sets, review_page(sets));
    }
    return judged ? claims_read(request->claims_path, all, &plan->claims, error) : KIN_OK;
}

static void write_title(FILE *stream, const page_plan *own) {
    fputs(own->title, stream);
    if (!own->sets->folder)
        return;
    fputs(" in ", stream);
    write_markdown(stream, own->sets->folder);
    fputc('/', stream);
}

/* A link from the front page. */
static void write_link(FILE *stream, const page_plan *target) {
    fputc('[', stream);
    write_title(stream, target);
    fputs("](", stream);
    write_link_path(stream, target->sets->folder ? target->sets->folder : "");
    fprintf(stream, "%s%s)", target->sets->folder ? "/" : "", target->file);
}

static void write_headlines(FILE *stream, const report_plan *plan) {
    for (const page_plan *each = plan->pages; each < plan->pages + plan->count; each++)
        if (each->wanted && each->write_headline) {
            fputs("\n**", stream);
            write_link(stream, each);
            fputs(".** ", stream);
            each->write_headline(stream, each->sets);
            fputc('\n', stream);
        }
}

static void write_page_list(FILE *stream, const report_plan *plan) {
    const char *heading = "\n## Further pages\n\n| Page | Holds |\n|---|---|\n";
    for (const page_plan *each = plan->pages; each < plan->pages + plan->count; each++)
        if (each->wanted && each->contents) {
            fprintf(stream, "%s| ", heading);
            heading = "";
            write_link(stream, each);
            fprintf(stream, " | %s |\n", each->contents);
        }
}

/* `linked` pages are files of their own. Others follow the front page in one text. */
static kin_status write_page(FILE *stream, const report_request *request, const report_plan *plan, const page_plan *own,
                             bool linked, kin_error *error) {
    const bool is_front = own == plan->pages;
    const page out = {.stream = stream,
                      .all = request->all,
                      .sets = own->sets,
                      .claims = request->claims_path ? &plan->claims : NULL,
                      .plots = request->plots,
                      .to_front = linked && own->sets->folder ? "../" : ""};
    fputs(is_front || linked ? "# " : "\n# ", stream);
    write_title(stream, own);
    fputc('\n', stream);
    if (is_front || linked) {
        fprintf(stream,
                "\n%s from the CSV files; edits here are lost. M is the number of examples, and K the number of "
                "further rows in their class.",
                SIGNATURE);
        if (!is_front)
            fprintf(stream, " [Back to the summary](%s%s).", out.to_front, FRONT_PAGE);
        fputc('\n', stream);
    }
    if (is_front && out.claims)
        write_claims_tally(stream, out.claims);
    if (is_front && linked)
        write_headlines(stream, plan);
    KIN_TRY(own->write(&out, error));
    if (is_front && linked)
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
            status = write_page(buffer, request, plan, &plan->pages[i], linked, error);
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
