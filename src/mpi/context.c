/* The table of core/ranks.h, in terms of MPI. */
#include "core/context.h"
#include "awc/mpi.h"
#include "core/status.h"

#include <limits.h>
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
    const MPI_Op operations[] = {
        [AWC_RANKS_MAX] = MPI_MAX, [AWC_RANKS_SUM] = MPI_SUM, [AWC_RANKS_OR] = MPI_BOR};
    MPI_Allreduce(MPI_IN_PLACE, words, (int)count, MPI_UINT64_T, operations[how],
                  ((world *)ranks)->communicator);
}

static void broadcast(awc_ranks *ranks, int root, void *bytes, size_t size) {
    for (size_t at = 0; at < size; at += INT_MAX)
        MPI_Bcast((char *)bytes + at, size - at < INT_MAX ? (int)(size - at) : INT_MAX, MPI_BYTE,
                  root, ((world *)ranks)->communicator);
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

/* The two families differ in every handle's type, so a program that links both would crash. */
static awc_status check_family(void) {
#if defined(OPEN_MPI) || defined(MPICH)
#ifdef OPEN_MPI
    static const char own[] = "Open MPI", other[] = "MPICH";
#else
    static const char own[] = "MPICH", other[] = "Open MPI";
#endif
    /* MPICH's texts may be this long, whatever the header at hand says. */
    char version[8192 + MPI_MAX_LIBRARY_VERSION_STRING] = "";
    int length = 0;
    MPI_Get_library_version(version, &length);
    if (strncmp(version, other, strlen(other)) == 0)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                        "libawc-mpi was built with %s, but the program runs on %s; build both "
                        "with the same MPI",
                        own, other);
#endif
    return AWC_OK;
}

static awc_status check_mpi(int *thread_level) {
    int begun = 0, ended = 0, is_main = 0;
    AWC_TRY(check_family());
    MPI_Initialized(&begun);
    MPI_Finalized(&ended);
    if (!begun || ended)
        return AWC_FAIL(AWC_ERROR_STATE, "MPI is not running; create the context after "
                                         "MPI_Init_thread() and before MPI_Finalize()");
    MPI_Query_thread(thread_level);
    MPI_Is_thread_main(&is_main);
    if (!is_main && *thread_level < MPI_THREAD_SERIALIZED)
        return AWC_FAIL(AWC_ERROR_STATE, "this is not the thread that started MPI; to call from "
                                         "it, ask MPI_Init_thread() for MPI_THREAD_SERIALIZED");
    return AWC_OK;
}

static awc_status check_communicator(MPI_Comm communicator) {
    int joins_groups = 0;
    AWC_REQUIRE(communicator != MPI_COMM_NULL, "communicator is MPI_COMM_NULL; it must have ranks");
    MPI_Comm_test_inter(communicator, &joins_groups);
    AWC_REQUIRE(!joins_groups, "communicator is an intercommunicator; it must be a single group");
    /* This library writes into libawc's own structure. */
    if (strcmp(awc_version(), AWC_VERSION_STRING) != 0)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED, "libawc is release %s, but libawc-mpi is %s",
                        awc_version(), AWC_VERSION_STRING);
    return AWC_OK;
}

/* MPI returns here only if the caller's communicator has an error handler that does. */
static awc_status duplicate(MPI_Comm communicator, MPI_Comm *copy) {
    const int code = MPI_Comm_dup(communicator, copy);
    if (code == MPI_SUCCESS) {
        MPI_Comm_set_errhandler(*copy, MPI_ERRORS_ARE_FATAL);
        return AWC_OK;
    }
    char reason[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    MPI_Error_string(code, reason, &length);
    *copy = MPI_COMM_NULL;
    return AWC_FAIL(AWC_ERROR_LIMIT,
                    "MPI cannot duplicate the communicator; destroy contexts that are no longer "
                    "needed. It says: %.300s",
                    reason);
}

awc_status awc_mpi_context_create(MPI_Comm communicator, awc_context **context) {
    AWC_REQUIRE_POINTER(context);
    int rank = 0, count = 0, thread_level = 0;
    AWC_TRY(check_mpi(&thread_level));
    AWC_TRY(check_communicator(communicator));
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &count);
    MPI_Comm copy = MPI_COMM_NULL;
    awc_context *made = NULL;
    world *self = calloc(1, sizeof *self + 2 * (size_t)count * sizeof(MPI_Request));
    const awc_status own = duplicate(communicator, &copy);
    int status = (int)own;
    if (own == AWC_OK && (!self || awc_context_create(&made) != AWC_OK))
        status = AWC_ERROR_MEMORY;
    MPI_Allreduce(MPI_IN_PLACE, &status, 1, MPI_INT, MPI_MAX, communicator);
    if (status != AWC_OK || !made) {
        if (copy != MPI_COMM_NULL)
            MPI_Comm_free(&copy);
        free(self);
        awc_context_destroy(made);
        if (own == AWC_OK)
            awc_error_set("a rank cannot %s", status == AWC_ERROR_LIMIT
                                                  ? "duplicate the communicator"
                                                  : "allocate its context");
        return (awc_status)status;
    }
    self->ranks = (awc_ranks){.rank = rank,
                              .count = count,
                              .threaded = thread_level >= MPI_THREAD_FUNNELED,
                              .retain = retain,
                              .reduce = reduce,
                              .broadcast = broadcast,
                              .gather = gather,
                              .transpose = transpose,
                              .start = start,
                              .finish = finish};
    self->communicator = copy;
    atomic_init(&self->users, 1);
    made->ranks = &self->ranks;
    *context = made;
    return AWC_OK;
}
