/* Fails each allocation of a job in turn, as SQLite's tests do: once alone, and once with all that follow it.
 *
 *   inject-faults search data.csv --rows 1,2     the job is any command of kinscan
 *   inject-faults library                        the job is library_tour
 *
 * Where the same chain of calls allocates again and again, as in a loop, only its first two allocations and its last
 * are failed. With FAULTS=all in the environment, every one is.
 *
 * Each run must end with "out of memory", or else give the output of a run in which nothing failed. No run may leave a
 * file open. Under AddressSanitizer, a leak fails the program as it exits. It prints how many runs ran out of memory.
 */
#include <fcntl.h>
#include <getopt.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "allocator.h"
#include "base/file.h"
#include "cli/command.h"
#include "library_tour.h"

enum { MOST_ALLOCATIONS = 1 << 18, MOST_OUTPUT = 1 << 20, MOST_COMPLAINTS = 5, DESCRIPTORS_WATCHED = 32 };

typedef struct {
    kin_status status;
    kin_error error;
    size_t allocations, open_files, output_size;
    char output[MOST_OUTPUT];
} run;

static size_t count_open_files(void) {
    size_t count = 0;
    for (int descriptor = 0; descriptor < DESCRIPTORS_WATCHED; descriptor++)
        count += fcntl(descriptor, F_GETFD) >= 0;
    return count;
}

/* The allocator is counting, and standard output is a scratch file. */
static void run_job(int argc, char **argv, run *done) {
    done->error = (kin_error){0};
    optind = 1;
    done->status =
        strcmp(argv[1], "library") == 0 ? library_tour(&done->error) : dispatch(argc, argv, NULL, &done->error);
    done->allocations = end_counting();
    done->open_files = count_open_files();
    const size_t size = (size_t)ftell(stdout);
    rewind(stdout);
    done->output_size = (size_t)pread(STDOUT_FILENO, done->output, size < MOST_OUTPUT ? size : MOST_OUTPUT, 0);
}

/* What is wrong with the run, or NULL. */
static const char *find_fault(const run *done, const run *sound) {
    if (done->open_files != sound->open_files)
        return "a file was left open";
    if (done->status == KIN_ERROR_MEMORY)
        return done->error.status == KIN_ERROR_MEMORY && strstr(done->error.message, "out of memory")
                   ? NULL
                   : "the error does not say \"out of memory\"";
    if (done->status != sound->status)
        return "the status is not KIN_ERROR_MEMORY";
    if (done->output_size != sound->output_size || memcmp(done->output, sound->output, sound->output_size) != 0)
        return "the output changed";
    return NULL;
}

static bool is_worth_failing(const uint64_t *places, size_t count, size_t number) {
    size_t earlier = 0, next = number + 1;
    for (size_t i = 0; i < number && earlier < 2; i++)
        earlier += places[i] == places[number];
    while (next < count && places[next] != places[number])
        next++;
    return earlier < 2 || next == count || getenv("FAULTS");
}

int main(int argc, char **argv) {
    static run sound, done;
    static uint64_t places[MOST_ALLOCATIONS];
    FILE *scratch = NULL;
    const int report = dup(STDOUT_FILENO);
    if (argc < 2 || kin_scratch_open(&scratch, NULL) != KIN_OK || dup2(fileno(scratch), STDOUT_FILENO) < 0)
        return 2;
    /* The first run also makes what the process keeps for good, so the second is the one that later runs repeat. */
    for (int turn = 0; turn < 2; turn++) {
        begin_noting(places, turn * MOST_ALLOCATIONS);
        run_job(argc, argv, &sound);
    }
    if (sound.status != KIN_OK || sound.allocations > MOST_ALLOCATIONS) {
        dprintf(report, "the job fails by itself, or is too long: %s\n", sound.error.message);
        return 2;
    }
    size_t complaints = 0, out_of_memory = 0;
    for (size_t turn = 0; turn < 2 * sound.allocations && complaints < MOST_COMPLAINTS; turn++) {
        const size_t number = turn / 2;
        const bool lasting = turn % 2;
        if (!is_worth_failing(places, sound.allocations, number))
            continue;
        begin_failing(number, lasting);
        run_job(argc, argv, &done);
        out_of_memory += done.status == KIN_ERROR_MEMORY;
        const char *fault = find_fault(&done, &sound);
        if (!fault)
            continue;
        complaints++;
        dprintf(report, "allocation %zu%s: %s: %s\n", number, lasting ? " and all later ones" : "", fault,
                done.error.message);
        print_failed_allocation(report);
    }
    dprintf(report, "%zu runs ran out of memory\n", out_of_memory);
    return complaints > 0;
}
