/* Stands between the library and MPI, through MPI's profiling interface. It counts reductions, and
 * sleeps while it waits: MPICH would spin, and with more ranks than cores take a time slice for
 * every message. */
#include "ranks.h"

#include <time.h>

int64_t reductions;
bool duplication_fails;

int MPI_Wait(MPI_Request *request, MPI_Status *status) {
    enum { POLLS = 20, NANOSECONDS = 10000 };
    for (int n = 1, done = 0;; n++) {
        const int code = PMPI_Test(request, &done, status);
        if (done || code != MPI_SUCCESS)
            return code;
        if (n % POLLS == 0)
            nanosleep(&(struct timespec){0, NANOSECONDS}, NULL);
    }
}

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not know the calls that start with P
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each MPI has its own
int MPI_Allreduce(const void *in, void *out, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm ranks) {
    MPI_Request request;
    reductions++;
    PMPI_Iallreduce(in, out, count, type, operation, ranks, &request);
    return MPI_Wait(&request, MPI_STATUS_IGNORE);
}

int MPI_Bcast(void *values, int count, MPI_Datatype type, int root, MPI_Comm ranks) {
    MPI_Request request;
    PMPI_Ibcast(values, count, type, root, ranks, &request);
    return MPI_Wait(&request, MPI_STATUS_IGNORE);
}

int MPI_Allgather(const void *in, int in_count, MPI_Datatype in_type, void *out, int out_count,
                  MPI_Datatype out_type, MPI_Comm ranks) {
    MPI_Request request;
    PMPI_Iallgather(in, in_count, in_type, out, out_count, out_type, ranks, &request);
    return MPI_Wait(&request, MPI_STATUS_IGNORE);
}

int MPI_Alltoall(const void *in, int in_count, MPI_Datatype in_type, void *out, int out_count,
                 MPI_Datatype out_type, MPI_Comm ranks) {
    MPI_Request request;
    PMPI_Ialltoall(in, in_count, in_type, out, out_count, out_type, ranks, &request);
    return MPI_Wait(&request, MPI_STATUS_IGNORE);
}

int MPI_Comm_dup(MPI_Comm ranks, MPI_Comm *copy) {
    MPI_Request request;
    if (duplication_fails)
        return MPI_ERR_INTERN;
    PMPI_Comm_idup(ranks, copy, &request);
    return MPI_Wait(&request, MPI_STATUS_IGNORE);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)
