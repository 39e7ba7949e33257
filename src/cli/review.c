/* kinscan review: questions in a terminal, one row at a time.
 *
 * The answers go either to the query, which is searched again for each next question, or with --check to a sample that
 * was drawn at the start. Both are saved in a file of answers, which is all that a later review needs to go on. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/handles.h"
#include "cli/answers_log.h"
#include "cli/check.h"
#include "cli/options.h"
#include "cli/review_screen.h"
#include "cli/terminal.h"
#include "output/escape.h"
#include "output/sentences.h"

enum { CONTROL_D = 4 };

typedef struct {
    kin_options *options;
    kin_data *data;
    kin_query *query;
    kin_result *result;
    kin_check *check; /* NULL without --check */
    answers_log log;
    review_screen screen;
    size_t *undone; /* rows whose answers were taken back, to be asked about again from the last to the first */
    size_t undone_count, undone_capacity;
} review;

static void review_free(review *session) {
    terminal_release();
    answers_log_close(&session->log);
    feature_list_free(&session->screen.features);
    free(session->undone);
    kin_check_free(session->check);
    kin_result_free(session->result);
    kin_query_free(session->query);
    kin_data_free(session->data);
    kin_options_free(session->options);
}

static kin_status search_again(review *session, kin_error *error) {
    kin_result_free(session->result);
    return kin_search(session->query, session->options, &session->result, error);
}

static kin_status add_answer(review *session, size_t row, kin_role answer, kin_error *error) {
    return session->check ? kin_check_add_rows(session->check, answer, &row, 1, error)
                          : kin_query_add_rows(session->query, answer, &row, 1, error);
}

/* KIN_NO_ROW if none is left. */
static size_t next_question(const review *session) {
    if (session->undone_count > 0)
        return session->undone[session->undone_count - 1];
    if (!session->check)
        return session->result->ask_count > 0 ? session->result->ask[0] : KIN_NO_ROW;
    for (size_t i = 0; i < session->check->count; i++)
        if (!session->check->answered[i])
            return session->check->rows[i];
    return KIN_NO_ROW;
}

/* A check's intervals are kept for the end, since whoever stops when they look good makes them too hopeful. */
static phrase status_phrase(const review *session) {
    const kin_result *result = session->result;
    phrase status = format_phrase("Set: %zu row%s", result->count, result->count == 1 ? "" : "s");
    if (!isnan(result->estimated_precision) && !isnan(result->estimated_recall))
        append_to_phrase(&status, ", estimated precision %s and recall %s",
                         share_phrase(result->estimated_precision).text, share_phrase(result->estimated_recall).text);
    if (session->check)
        append_to_phrase(&status, "; %zu of %zu checked", session->check->answer_count, session->check->count);
    else
        append_to_phrase(&status, "; %zu yes, %zu no", result->yes_count, result->no_count);
    return status;
}

/* Completes the line of the prompt. */
static void reply(const review *session, const char *words) {
    fprintf(session->screen.stream, "%s\n", words);
    fflush(session->screen.stream);
}

static kin_status save_answer(review *session, size_t row, kin_role answer, kin_error *error) {
    /* If the data's file has been rewritten, the row that was shown may not be the row of this number. */
    KIN_TRY(kin_data_unchanged(session->data, error));
    /* An answer that the query refuses must stay out of the file, or the file would be refused from then on. */
    KIN_TRY(add_answer(session, row, answer, error));
    return answers_log_append(&session->log, row, answer, error);
}

static kin_status record_answer(review *session, size_t row, kin_role answer, kin_error *error) {
    const kin_status status = save_answer(session, row, answer, error);
    reply(session, status == KIN_OK ? answer_word(answer) : "");
    KIN_TRY(status);
    if (session->undone_count > 0)
        session->undone_count--;
    return session->check ? KIN_OK : search_again(session, error);
}

/* A skipped row is no evidence, so skipping it takes the answer back. It is then asked about from `undone`. */
static kin_status undo(review *session, kin_error *error) {
    reply(session, "undo");
    if (!kin_reserve(&session->undone, &session->undone_capacity, session->undone_count + 1, sizeof(size_t)))
        return KIN_FAIL_MEMORY(error);
    size_t row = KIN_NO_ROW;
    KIN_TRY(answers_log_undo(&session->log, &row, error));
    if (row == KIN_NO_ROW) {
        show_message(&session->screen, "Nothing to undo: the file does not end in an answer that a review wrote.");
        return KIN_OK;
    }
    session->undone[session->undone_count++] = row;
    KIN_TRY(add_answer(session, row, KIN_SKIPPED, error));
    return session->check ? KIN_OK : search_again(session, error);
}

/* Gives the next of the review's keys in lower case, or KEY_RESUMED. */
static int read_choice(void) {
    for (;;) {
        const int key = terminal_read_key();
        if (key == KEY_CLOSED || key == CONTROL_D)
            return 'q';
        if (key == KEY_RESUMED)
            return key;
        if (key > 0 && strchr("ynsumq", tolower(key)))
            return tolower(key);
    }
}

static kin_status ask_until_done(review *session, kin_error *error) {
    bool whole = false;
    for (size_t row = next_question(session); row != KIN_NO_ROW; row = next_question(session)) {
        show_question(&session->screen, row, status_phrase(session).text, whole);
        const int choice = read_choice();
        whole = choice == 'm';
        if (choice == 'q') {
            reply(session, "quit\n");
            return KIN_OK;
        }
        if (choice == 'y' || choice == 'n' || choice == 's')
            KIN_TRY(record_answer(session, row, choice == 'y' ? KIN_YES : choice == 'n' ? KIN_NO : KIN_SKIPPED, error));
        else if (choice == 'u')
            KIN_TRY(undo(session, error));
        else
            reply(session, whole ? "more" : "");
    }
    reply(session, session->check ? "\nThat was the whole sample." : "\nThere is no row left to ask about.");
    return KIN_OK;
}

static void print_notes(const char *const *notes, size_t count) {
    for (size_t i = 0; i < count; i++)
        print_note("%s", notes[i]);
}

static void sum_up(const invocation *call, const review *session) {
    show_message(&session->screen, status_phrase(session).text);
    const bool can_go_on = next_question(session) != KIN_NO_ROW;
    show_message(&session->screen, format_phrase("The answers are in %.300s.%s", session->log.path,
                                                 can_go_on ? " The same command goes on from here." : "")
                                       .text);
    if (session->check) {
        write_check(stdout, session->check);
        fflush(stdout);
        print_notes(session->check->notes, session->check->note_count);
    }
    show_search_command(&session->screen, call);
}

/* The last file of the review's kind of answers gets the new ones. Any others are only read. */
static kin_status choose_answers_file(const invocation *call, const query_set *set, const char **path,
                                      kin_error *error) {
    const kin_words *answers = &set->words[ANSWERS];
    if (flag_value(call, "check")) {
        *path = flag_value(call, "check-answers");
        return *path ? KIN_OK
                     : KIN_FAIL(error, KIN_ERROR_CALL,
                                "--check needs a file to keep its answers in: --check-answers FILE");
    }
    *path = answers->count > 0 ? answers->items[answers->count - 1] : NULL;
    return *path ? KIN_OK
                 : KIN_FAIL(error, KIN_ERROR_CALL, "review needs a file to keep the answers in: --answers FILE");
}

static kin_status begin(const invocation *call, const query_set *set, review *session, kin_error *error) {
    KIN_TRY(open_operand(call, session->options, &session->data, error));
    session->screen.data = session->log.data = session->data;
    session->log.prefers_ids = set->words[BY_IDS].count > 0;
    KIN_TRY(answers_log_open(&session->log, error));
    KIN_TRY(kin_query_create(session->data, &session->query, error));
    KIN_TRY(query_set_apply(set, session->options, session->query, error));
    KIN_TRY(list_features(session->query, &session->screen.features, error));
    if (!flag_value(call, "check"))
        KIN_TRY(kin_options_set(session->options, "ask", "1", error));
    KIN_TRY(search_again(session, error));
    if (flag_value(call, "check"))
        KIN_TRY(draw_check(call, session->query, session->options, session->result, &session->check, error));
    answers_log_keep(&session->log);
    print_notes(session->result->notes, session->result->note_count);
    if (session->check)
        print_notes(session->check->notes, session->check->note_count);
    return KIN_OK;
}

static kin_status run_review(const invocation *call, kin_error *error) {
    KIN_CLEANUP(query_sets_free) query_sets sets = {0};
    KIN_CLEANUP(review_free) review session = {.screen.stream = terminal_screen()};
    KIN_TRY(options_from_flags(call, &session.options, error));
    KIN_TRY(query_sets_read(call, &sets, error));
    if (sets.count > 1)
        return KIN_FAIL(error, KIN_ERROR_CALL, "a review is of one search, and there are %zu", sets.count);
    KIN_TRY(refuse_misused_check(call, sets.items, error));
    if (!session.screen.stream)
        return KIN_FAIL(error, KIN_ERROR_CALL,
                        "review needs a terminal. Without one, use 'kinscan search' with %s N and --format questions, "
                        "fill in the answers, and give that file to %s",
                        flag_value(call, "check") ? "--check" : "--ask",
                        flag_value(call, "check") ? "--check-answers" : "--answers");
    KIN_TRY(choose_answers_file(call, sets.items, &session.log.path, error));
    KIN_TRY(begin(call, sets.items, &session, error));
    KIN_TRY(terminal_take(session.screen.stream, error));
    show_examples(&session.screen, session.result);
    KIN_TRY(ask_until_done(&session, error));
    terminal_release();
    sum_up(call, &session);
    return KIN_OK;
}

const command review_command = {
    .name = "review",
    .usage = "DATA (--rows 3,17,42 | --ids A,B,C | --examples FILE) --answers FILE [flags]",
    .summary = "improve the set by answering yes or no in a terminal",
    .flags = (const flag *const[]){query_flags, sentence_flags, sampling_flags, check_flags, method_flags, scan_flags,
                                   reading_flags, NULL},
    .least_operands = 1,
    .most_operands = 1,
    .run = run_review,
};
