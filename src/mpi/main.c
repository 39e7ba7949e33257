/* kinscan-mpi: the same commands, with a kin_group made of MPI's processes.
 *
 * Before every exchange, and once more at the end, the processes tell each other whether any has failed. A process that
 * fails goes straight to the end, where its call of share_status meets the others' next one. Thus all learn of a
 * failure at the same point, and just one reports it. */
#include <limits.h>
#include <mpi.h>
#include <stdlib.h>

#include "base/blas.h"
#include "base/memory.h"
#include "cli/command.h"

KIN_START_BEFORE_BLAS;

enum { STATUSES = 8, NOBODY = INT_MAX, MOST_AT_ONCE = 1 << 26 };

static int own_rank, world_size;
static int first_failure = NOBODY; /* a rank times STATUSES plus its status, so that the minimum is the lowest rank's */

static kin_status share_status(kin_status own, kin_error *error) {
    const int answer = own == KIN_OK ? NOBODY : own_rank * STATUSES + (int)own;
    if (first_failure == NOBODY)
        MPI_Allreduce(&answer, &first_failure, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (own != KIN_OK || first_failure == NOBODY)
        return own;
    return KIN_FAIL(error, KIN_ERROR_SYSTEM, "process %d failed", first_failure / STATUSES);
}

static kin_status reduce(void *values, size_t count, kin_reduction reduction, kin_error *error) {
    const struct {
        MPI_Datatype type;
        MPI_Op operation;
        size_t size;
    } kinds[] = {
        [KIN_SUM_UINT32] = {MPI_UINT32_T, MPI_SUM, 4}, [KIN_SUM_UINT64] = {MPI_UINT64_T, MPI_SUM, 8},
        [KIN_SUM_DOUBLE] = {MPI_DOUBLE, MPI_SUM, 8},   [KIN_MIN_FLOAT] = {MPI_FLOAT, MPI_MIN, 4},
        [KIN_MAX_FLOAT] = {MPI_FLOAT, MPI_MAX, 4},
    };
    KIN_TRY(share_status(KIN_OK, error));
    for (size_t done = 0; done < count; done += MOST_AT_ONCE)
        MPI_Allreduce(MPI_IN_PLACE, (char *)values + done * kinds[reduction].size,
                      (int)kin_min(count - done, MOST_AT_ONCE), kinds[reduction].type, kinds[reduction].operation,
                      MPI_COMM_WORLD);
    return KIN_OK;
}

static kin_status gather(void **items, size_t *count, size_t item_size, kin_error *error) {
    KIN_OWNED int *counts = kin_allocate(2 * (size_t)world_size, sizeof *counts);
    if (!counts)
        return KIN_FAIL_MEMORY(error);
    int *starts = counts + world_size;
    const int own = (int)kin_min(*count, INT_MAX);
    KIN_TRY(share_status(KIN_OK, error));
    MPI_Allgather(&own, 1, MPI_INT, counts, 1, MPI_INT, MPI_COMM_WORLD);
    size_t total = 0;
    for (int rank = 0; rank < world_size; total += (size_t)counts[rank++])
        starts[rank] = (int)kin_min(total, INT_MAX);
    if (total >= INT_MAX)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%zu rows are more than MPI can gather", total);
    KIN_OWNED void *all = kin_allocate(total, item_size);
    if (!all)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(share_status(KIN_OK, error));
    MPI_Datatype item;
    MPI_Type_contiguous((int)item_size, MPI_BYTE, &item);
    MPI_Type_commit(&item);
    MPI_Allgatherv(*items, own, item, all, counts, starts, item, MPI_COMM_WORLD);
    MPI_Type_free(&item);
    free(*items);
    *items = kin_take(&all);
    *count = total;
    return KIN_OK;
}

int main(int argc, char **argv) {
    int threading = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &own_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world_size);
    const kin_group group = {(size_t)own_rank, (size_t)world_size, reduce, gather};
    kin_error error = {0};
    share_status(dispatch(argc, argv, &group, &error), &error);
    const kin_status status = first_failure == NOBODY ? KIN_OK : (kin_status)(first_failure % STATUSES);
    const int exit_status = conclude(status, first_failure / STATUSES == own_rank ? &error : NULL);
    MPI_Barrier(MPI_COMM_WORLD); /* the launcher stops everyone at the first exit, so the message must be out */
    MPI_Finalize();
    return exit_status;
}
