/* From the arguments to a command: parsing, help and the exit status. */
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "cli/command.h"
#include "output/escape.h"

static const command *const commands[] = {
    &search_command,  &review_command, &embed_command, &index_command,
    &inspect_command, &run_command,    &plot_command,  &report_command,
};

enum { MOST_FLAGS = 64, GETOPT_OPERAND = 1, FIRST_LONG_FLAG = 256, HELP_COLUMN = 28 };

const char *flag_value(const invocation *call, const char *name) {
    for (size_t i = call->flags.count; i-- > 0;)
        if (strcmp(call->flags.items[i], name) == 0)
            return call->values.items[i];
    return NULL;
}

static size_t list_flags(const command *chosen, const flag **flags) {
    static const flag help = {"help", NULL, "show this text", 'h'};
    size_t count = 0;
    for (const flag *const *list = chosen->flags; *list; list++)
        for (const flag *each = *list; each->name; each++)
            flags[count++] = each;
    flags[count++] = &help;
    return count;
}

static void print_overview(void) {
    puts("kinscan: give it a few examples, get back the whole set they belong to.\n\nCommands:");
    for (size_t i = 0; i < KIN_COUNT(commands); i++)
        printf("  %-8s %s\n", commands[i]->name, commands[i]->summary);
    puts("\nMethods:");
    for (size_t i = 0; kin_method_at(i); i++)
        printf("  %-14s %s%s\n", kin_method_at(i)->name, kin_method_at(i)->summary,
               kin_method_at(i)->needs_k ? " (needs -k)" : "");
    puts("\nTo search texts, first turn them into vectors: kinscan embed texts.txt");
    puts("'kinscan COMMAND --help' lists a command's flags; 'kinscan --version' names the release and the kernels.");
}

void print_help(const command *chosen) {
    const flag *flags[MOST_FLAGS];
    const size_t count = list_flags(chosen, flags);
    printf("kinscan %s: %s\n\nUsage: kinscan %s %s\n\n", chosen->name, chosen->summary, chosen->name, chosen->usage);
    for (size_t i = 0; i < count; i++) {
        int width = flags[i]->letter ? printf("  -%c, ", flags[i]->letter) : printf("  ");
        width += printf("--%s %s", flags[i]->name, flags[i]->value ? flags[i]->value : "");
        printf("%*s %s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", flags[i]->help);
    }
}

static kin_status add_word(kin_words *words, const char *word, kin_error *error) {
    return kin_words_add(words, word, strlen(word), error);
}

/* `words` ends in NULL. */
static kin_status add_operands(char **words, invocation *call, kin_error *error) {
    for (; *words; words++)
        KIN_TRY(add_word(&call->operands, *words, error));
    return KIN_OK;
}

static kin_status parse(const command *chosen, int argc, char **argv, invocation *call, kin_error *error) {
    const flag *flags[MOST_FLAGS];
    const size_t count = list_flags(chosen, flags);
    struct option longs[MOST_FLAGS + 1] = {0};
    const char *names[MOST_FLAGS];
    /* With "-", getopt gives operands in their order, and with ":" it reports a missing value and prints nothing. */
    char letters[2 * MOST_FLAGS + 3] = "-:", *letter = letters + strlen(letters);
    for (size_t i = 0; i < count; i++) {
        names[i] = flags[i]->name;
        longs[i] = (struct option){names[i], flags[i]->value ? required_argument : no_argument, NULL,
                                   flags[i]->letter ? flags[i]->letter : FIRST_LONG_FLAG + (int)i};
        if (flags[i]->letter)
            *letter++ = flags[i]->letter;
        if (flags[i]->letter && flags[i]->value)
            *letter++ = ':';
    }
    for (;;) {
        const char *word = argv[optind];
        const int code = getopt_long(argc, argv, letters, longs, NULL);
        if (code == -1)
            break;
        if (code == GETOPT_OPERAND) {
            KIN_TRY(add_word(&call->operands, optarg, error));
            continue;
        }
        if (code == ':')
            return KIN_FAIL(error, KIN_ERROR_CALL, "%s needs a value", word);
        size_t i = 0;
        while (i < count && longs[i].val != code)
            i++;
        /* Abbreviations are refused, since a flag that is added later could make one ambiguous and break a script. */
        if (i == count || (word[1] == '-' && strcspn(word + 2, "=") != strlen(names[i])))
            return KIN_FAIL(error, KIN_ERROR_CALL, "%s has no flag %s; the nearest is --%s", chosen->name, word,
                            names[kin_nearest_word(word + strspn(word, "-"), names, count)]);
        KIN_TRY(add_word(&call->flags, names[i], error));
        KIN_TRY(add_word(&call->values, flags[i]->value ? optarg : "yes", error));
    }
    return add_operands(argv + optind, call, error);
}

static void free_invocation(invocation *call) {
    kin_words_free(&call->operands);
    kin_words_free(&call->flags);
    kin_words_free(&call->values);
}

static kin_status run(const command *chosen, int argc, char **argv, const kin_group *group, kin_error *error) {
    KIN_CLEANUP(free_invocation) invocation call = {.group = chosen->spreads ? group : NULL};
    KIN_TRY(chosen->forwards ? add_operands(argv + 1, &call, error) : parse(chosen, argc, argv, &call, error));
    const bool first = kin_group_rank(group) == 0;
    if (flag_value(&call, "help")) {
        if (first)
            print_help(chosen);
        return KIN_OK;
    }
    if (call.operands.count < chosen->least_operands || call.operands.count > chosen->most_operands)
        return KIN_FAIL(error, KIN_ERROR_CALL, "usage: kinscan %s %s", chosen->name, chosen->usage);
    return first || chosen->spreads ? chosen->run(&call, error) : KIN_OK;
}

static kin_status choose(int argc, char **argv, const kin_group *group, kin_error *error) {
    const char *kernel = kin_kernel_name(error);
    if (!kernel)
        return error->status;
    if (argc < 2)
        return KIN_FAIL(error, KIN_ERROR_CALL, "name a command; 'kinscan --help' lists them");
    const char *names[KIN_COUNT(commands)];
    for (size_t i = 0; i < KIN_COUNT(commands); i++) {
        names[i] = commands[i]->name;
        if (strcmp(argv[1], names[i]) == 0)
            return run(commands[i], argc - 1, argv + 1, group, error);
    }
    const bool version = strcmp(argv[1], "--version") == 0;
    if (!version && strcmp(argv[1], "--help") != 0 && strcmp(argv[1], "-h") != 0 && strcmp(argv[1], "help") != 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "there is no command '%s'; the nearest is '%s'", argv[1],
                        names[kin_nearest_word(argv[1], names, KIN_COUNT(commands))]);
    if (kin_group_rank(group) == 0 && version)
        printf("kinscan %s (%s kernels)\n", kin_version_string(), kernel);
    else if (kin_group_rank(group) == 0)
        print_overview();
    return KIN_OK;
}

kin_status dispatch(int argc, char **argv, const kin_group *group, kin_error *error) {
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ); /* each line is one write, so that those of several processes do not mix */
    signal(SIGXFSZ, SIG_IGN);              /* a file size limit becomes an ordinary write error */
    KIN_TRY(choose(argc, argv, group, error));
    if (fflush(stdout) != 0 || ferror(stdout))
        return KIN_FAIL_SYSTEM(error, "standard output", "write");
    return KIN_OK;
}

int conclude(kin_status status, const kin_error *error) {
    if (status == KIN_OK)
        return EXIT_SUCCESS;
    if (error)
        print_note("%s", error->message);
    return status == KIN_ERROR_CALL ? 2 : EXIT_FAILURE;
}
