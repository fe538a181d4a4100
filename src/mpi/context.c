/* The table of core/ranks.h, in terms of MPI. */
#include "core/context.h"
#include "awc/mpi.h"
#include "core/status.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

typedef struct world {
    awc_ranks ranks;
    MPI_Comm communicator;
    atomic_int users;
    int pending;
    MPI_Request requests[]; /* two for each rank */
} world;

static void retain(awc_ranks *ranks, int change) {
    world *self = (world *)ranks;
    if (atomic_fetch_add(&self->users, change) + change > 0)
        return;
    int ended = 0;
    MPI_Finalized(&ended);
    if (!ended)
        MPI_Comm_free(&self->communicator);
    free(self);
}

static void reduce(awc_ranks *ranks, awc_reduction how, uint64_t *words, int64_t count) {
    MPI_Allreduce(MPI_IN_PLACE, words, (int)count, MPI_UINT64_T,
                  how == AWC_RANKS_SUM ? MPI_SUM : MPI_MAX, ((world *)ranks)->communicator);
}

static void gather(awc_ranks *ranks, uint64_t *words, int64_t count) {
    MPI_Allgather(MPI_IN_PLACE, 0, MPI_UINT64_T, words, (int)count, MPI_UINT64_T,
                  ((world *)ranks)->communicator);
}

static void transpose(awc_ranks *ranks, uint64_t *words) {
    MPI_Alltoall(MPI_IN_PLACE, 1, MPI_UINT64_T, words, 1, MPI_UINT64_T,
                 ((world *)ranks)->communicator);
}

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): finish() waits for what start() began
static void start(awc_ranks *ranks, const awc_parcel *out, const awc_parcel *in) {
    world *self = (world *)ranks;
    for (int r = 0; r < ranks->count; r++)
        if (in[r].count > 0)
            MPI_Irecv(in[r].words, (int)in[r].count, MPI_UINT64_T, r, 0, self->communicator,
                      self->requests + self->pending++);
    for (int r = 0; r < ranks->count; r++)
        if (out[r].count > 0)
            MPI_Isend(out[r].words, (int)out[r].count, MPI_UINT64_T, r, 0, self->communicator,
                      self->requests + self->pending++);
}

static void finish(awc_ranks *ranks) {
    world *self = (world *)ranks;
    for (; self->pending > 0; self->pending--)
        MPI_Wait(self->requests + self->pending - 1, MPI_STATUS_IGNORE);
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

static awc_status check_communicator(MPI_Comm communicator) {
    int begun = 0, ended = 0, joins_groups = 0;
    MPI_Initialized(&begun);
    MPI_Finalized(&ended);
    if (!begun || ended)
        return AWC_FAIL(AWC_ERROR_STATE, "MPI is not running; create the context after "
                                         "MPI_Init_thread() and before MPI_Finalize()");
    AWC_REQUIRE(communicator != MPI_COMM_NULL, "communicator is MPI_COMM_NULL; it must have ranks");
    MPI_Comm_test_inter(communicator, &joins_groups);
    AWC_REQUIRE(!joins_groups, "communicator is an intercommunicator; it must be a single group");
    /* This library writes into libawc's own structure. */
    if (strcmp(awc_version(), AWC_VERSION_STRING) != 0)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED, "libawc is release %s, but libawc-mpi is %s",
                        awc_version(), AWC_VERSION_STRING);
    return AWC_OK;
}

awc_status awc_mpi_context_create(MPI_Comm communicator, awc_context **context) {
    AWC_REQUIRE_POINTER(context);
    AWC_TRY(check_communicator(communicator));
    int rank = 0, count = 0;
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &count);
    awc_context *made = NULL;
    world *self = calloc(1, sizeof *self + 2 * (size_t)count * sizeof(MPI_Request));
    int failed = !self || awc_context_create(&made) != AWC_OK;
    MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, communicator);
    if (failed || !made) {
        free(self);
        awc_context_destroy(made);
        return AWC_FAIL(AWC_ERROR_MEMORY, "a rank cannot allocate its context");
    }
    self->ranks = (awc_ranks){rank, count, retain, reduce, gather, transpose, start, finish};
    atomic_init(&self->users, 1);
    MPI_Comm_dup(communicator, &self->communicator);
    MPI_Comm_set_errhandler(self->communicator, MPI_ERRORS_ARE_FATAL);
    made->ranks = &self->ranks;
    *context = made;
    return AWC_OK;
}
